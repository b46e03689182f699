// The part of ESLint's config that says which code may use which. It is JavaScript because
// `npm run lint` runs on the user's own Node.
import { relative } from 'node:path'
import { ImportGraph } from './import-graph.js'
import { importRules } from './import-rules.js'

/** @import { Linter, Rule, SourceCode } from 'eslint' */
/** @import { Import } from './import-graph.js' */

const testCode = ['**/*.test.ts', '**/fixtures/**']

const readsOfTheClock = [
  'MemberExpression[object.name="Date"][property.name="now"]',
  'NewExpression[callee.name="Date"][arguments.length=0]',
  'CallExpression[callee.name="Date"]',
].map((selector) => ({ selector, message: "Take the time from the feature's ports." }))

const globalsThatDoIo = ['fetch', 'process', 'console'].map((name) => ({
  name,
  message: 'Rules take plain values and do no I/O.',
}))

/**
 * @param {string} root The repository's folder.
 * @returns {Linter.Config[]}
 */
export function boundaries(root) {
  return [
    { plugins: { colony: { rules: createRules(root) } }, rules: { 'colony/no-cycles': 'error' } },
    {
      files: ['{cli,daemon,proto,tui}/**', 'dashboard/src/**'],
      ignores: testCode,
      rules: { 'colony/packages': 'error' },
    },
    {
      files: ['daemon/src/**'],
      ignores: testCode,
      rules: { 'colony/layers': 'error', 'colony/features': 'error' },
    },
    {
      files: ['daemon/src/**/rules/**'],
      ignores: testCode,
      rules: {
        'colony/pure-rules': 'error',
        'no-restricted-globals': ['error', ...globalsThatDoIo],
      },
    },
    {
      files: ['daemon/src/supervisor/{colonies,conversations,broods,work}/**'],
      // These two work in the user's own repository.
      ignores: [...testCode, 'daemon/src/supervisor/work/{checkout,push}/**'],
      rules: {
        'colony/io-through-ports': 'error',
        'no-restricted-syntax': ['error', ...readsOfTheClock],
      },
    },
  ]
}

/** @param {string} root */
function createRules(root) {
  const graph = new ImportGraph(root)
  /** @type {WeakMap<SourceCode, Import[]>} */
  const parsed = new WeakMap()
  /** @type {Record<string, Rule.RuleModule>} */
  const rules = {}
  for (const [name, check] of Object.entries(importRules)) {
    rules[name] = {
      create: (context) => ({
        Program() {
          const { sourceCode } = context
          const file = relative(root, context.filename)
          const imports = parsed.get(sourceCode) ?? graph.update(file, sourceCode.text)
          parsed.set(sourceCode, imports)
          for (const link of imports) {
            const message = check(file, link, graph)
            if (message) context.report({ message, loc: sourceCode.getLocFromIndex(link.offset) })
          }
        },
      }),
    }
  }
  return rules
}
