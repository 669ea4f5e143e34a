import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    // Each file starts threads or a browser of its own, so more workers would only crowd the machine.
    maxWorkers: 2,
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Source runs on Node's own loader, as it does in worker threads. Vite's module runner turns
    // every imported name into a getter, which slows the numeric loops several times over.
    server: { deps: { external: [/\/src\/(core|main)\/(?!electron\/)/] } },
  },
})
