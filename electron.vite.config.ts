import vue from '@vitejs/plugin-vue'
import { defineConfig, type UserConfig } from 'electron-vite'
import { readdirSync } from 'node:fs'

/** Pure JavaScript that loads faster as part of the bundle. Other dependencies stay external. */
const BUNDLED = [
  '@msgpack/msgpack',
  'birpc',
  'commander',
  'echarts',
  'ml-matrix',
  'smol-toml',
  'zod',
]

const workers = readdirSync('src/main/workers')
  .filter((file) => file.endsWith('-worker.ts'))
  .map((file) => [file.replace(/\.ts$/, ''), `src/main/workers/${file}`])

const main: UserConfig['main'] = {
  build: {
    target: 'node22',
    externalizeDeps: { exclude: BUNDLED },
    rolldownOptions: {
      input: {
        electron: 'src/main/electron/main.ts',
        cli: 'src/main/cli/main.ts',
        ...Object.fromEntries(workers),
      },
      // Chunks lie beside the entries, so that a path from `import.meta.url` is the same in all.
      output: { format: 'es', chunkFileNames: '[name]-[hash].js' },
    },
  },
}

/** A sandboxed preload must be one CommonJS file. */
const preload: UserConfig['preload'] = {
  build: {
    externalizeDeps: false,
    rolldownOptions: {
      input: { preload: 'src/main/electron/preload.ts' },
      output: { format: 'cjs', entryFileNames: '[name].cjs' },
    },
  },
}

const renderer: UserConfig['renderer'] = {
  plugins: [vue()],
  // The content security policy admits no font or script as a data: address.
  build: { assetsInlineLimit: 0, minify: true, chunkSizeWarningLimit: 2000 },
}

/** The command line needs no window, so `scripts/setup/build.js` builds one part at a time. */
const PARTS: Record<string, UserConfig> = { main: { main, preload }, renderer: { renderer } }

export default defineConfig(
  PARTS[process.env.BASIN_BUILD_PART ?? ''] ?? { main, preload, renderer },
)
