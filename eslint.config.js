import { readdirSync } from 'node:fs'
import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import tseslint from 'typescript-eslint'

const foldersIn = (dir) =>
  readdirSync(new URL(`daemon/src/${dir}`, import.meta.url), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => `${dir}/${entry.name}`)

const features = [
  ...['supervisor', 'machine', 'contracts', 'local', 'shared'].flatMap(foldersIn),
  ...['keeper', 'agent-daemon'],
]

const tests = ['**/*.test.ts']

const otherPackages = {
  regex: '^(\\.\\./)+((cli|daemon|dashboard|proto|tui)/src|e2e|scripts)/',
  message: 'Use #proto, or #daemon from the CLI.',
}
const theDaemon = { regex: '^#daemon$', message: 'Only the CLI and scripts import the daemon.' }
const theSchemas = {
  regex: '^#proto$',
  allowTypeImports: true,
  message: 'That would bundle every schema. Import values from #proto/FILE.',
}
const insideOtherFeatures = (self) => ({
  regex: `^(\\.\\./)+(${features.filter((name) => name !== self && name.includes('/')).join('|')})/(?!index\\.ts$)`,
  message: 'Use another feature through its index.ts.',
})
const anyIo = {
  regex: '^(node:(?!path$|util$)|execa$|ws$|fastify$|koffi$|node-pty$|(\\.\\./)+.+/index\\.ts$)',
  allowTypeImports: true,
  message: 'Rules take plain values and do no I/O.',
}

const forbid = (files, ...patterns) => ({
  files,
  ignores: [...tests, '**/fixtures/**'],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
})

export default defineConfig(
  { ignores: ['**/dist'] },
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: {
      parserOptions: { project: ['./tsconfig.lint.json', './dashboard/tsconfig.json'] },
    },
    rules: {
      // tsc knows the globals.
      'no-undef': 'off',
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },

  forbid(['proto/**', 'tui/**'], otherPackages, theDaemon),
  forbid(['dashboard/src/**'], otherPackages, theDaemon, theSchemas),
  forbid(['cli/**'], otherPackages),
  features.flatMap((feature) => {
    const boundaries = [otherPackages, theDaemon, insideOtherFeatures(feature)]
    return [
      forbid([`daemon/src/${feature}/**`], ...boundaries),
      forbid([`daemon/src/${feature}/**/rules/**`], ...boundaries, anyIo),
    ]
  }),
  {
    files: ['cli/**', 'daemon/**', 'proto/**', 'tui/**'],
    ignores: [...tests, 'daemon/src/shared/system/environment.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Only system/environment.ts reads it.' },
      ],
    },
  },

  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },

  {
    // These need no annotations, so their values are often `any`.
    files: [...tests, '**/fixtures/**', 'templates/**', 'eslint.config.js'],
    rules: Object.fromEntries(
      ['argument', 'assignment', 'call', 'member-access', 'return']
        .map((kind) => `no-unsafe-${kind}`)
        .concat('restrict-plus-operands', 'restrict-template-expressions')
        .map((rule) => [`@typescript-eslint/${rule}`, 'off']),
    ),
  },
)
