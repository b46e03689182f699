import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import tseslint from 'typescript-eslint'
import { boundaries } from './scripts/lint/boundaries.js'

const tests = ['**/*.test.ts']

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

  boundaries(import.meta.dirname),
  {
    files: ['cli/**', 'daemon/**', 'proto/**', 'tui/**'],
    // The second is a program that runs inside colonies, and hands its environment on.
    ignores: [
      ...tests,
      'daemon/src/shared/system/environment.ts',
      'daemon/src/machine/jj/command/main.ts',
    ],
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
