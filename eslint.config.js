import js from '@eslint/js'
import importX, { createNodeResolver } from 'eslint-plugin-import-x'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import { builtinModules } from 'node:module'
import ts from 'typescript-eslint'

const electron = { regex: '^electron(/|$)', message: 'Only src/main/electron imports electron.' }
const node = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'Node is available in src/main only.',
}
const main = { regex: '^\\..*/main/', message: 'Imports point towards core.' }
const renderer = { regex: '^\\..*/renderer/', message: 'Imports point towards core.' }
const hosts = {
  regex: '^\\..*/main/(?!service\\.ts$)',
  message: 'The renderer knows only the types of src/main/service.ts.',
}
const service = { regex: '/main/service\\.ts$', allowTypeImports: true, message: hosts.message }

const forbid = (...patterns) => ({
  '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
})

export default ts.config(
  { ignores: ['out', 'dist', 'test/fixtures'] },
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/essential'],
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      eqeqeq: 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['src/**/*.{ts,vue}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  { files: ['src/core/**'], rules: forbid(electron, node, main, renderer) },
  { files: ['src/main/**'], rules: forbid(electron, renderer) },
  { files: ['src/main/electron/**'], rules: forbid(renderer) },
  { files: ['src/renderer/**'], rules: forbid(electron, node, hosts, service) },
)
