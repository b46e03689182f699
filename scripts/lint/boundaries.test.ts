import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { Linter } from 'eslint'
import tseslint from 'typescript-eslint'
import { afterAll, expect, test } from 'vitest'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { boundaries } from './boundaries.js'

const root = realpathSync(mkdtempSync(join(tmpdir(), 'colony-lint-')))
afterAll(() => rmSync(root, { recursive: true }))

/** Paths are from `daemon/src`. */
const files = {
  'index.ts': '',
  'keeper/spawn.ts': '',
  'machine/pool/index.ts': '',
  'contracts/keeper/index.ts': '',
  'shared/git/index.ts': "export { run } from './run.ts'; export { parse } from './parse.ts'",
  'shared/git/parse.ts': '',
  'shared/git/run.ts': "import 'execa'",
  'shared/words/index.ts': "import type {} from 'node:fs'",
  'supervisor/api/index.ts': '',
  'supervisor/api/serve.ts': '',
  '../../proto/src/index.ts': '',
  '../../proto/src/names.ts': '',
  '../../e2e/kit/b.ts': "export type * from './c.ts'",
  '../../e2e/kit/c.ts': "export const load = () => import('./a.ts')",
  '../../e2e/kit/a.ts': '',
  '../../e2e/a.test.ts': '',
  '../../e2e/fixtures/b.ts': "import '../a.test.ts'",
}
cpSync(join(packageRoot, 'package.json'), join(root, 'package.json'))
for (const [path, text] of Object.entries(files)) {
  const file = join(root, 'daemon/src', path)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
}

function lint(path: string, text: string) {
  const parser = { files: ['**/*.ts'], languageOptions: { parser: tseslint.parser } }
  const file = join(root, 'daemon/src', path)
  return new Linter({ cwd: root }).verify(text, [parser, ...boundaries(root)], file)
}

test.for([
  ['layers', 'supervisor/api/a.ts', "import '../../machine/pool/index.ts'"],
  ['layers', 'supervisor/api/a.ts', "import '../../shared/../keeper/spawn.ts'"],
  ['layers', 'machine/pool/a.ts', "import type {} from '../../supervisor/api/index.ts'"],
  ['layers', 'keeper/a.ts', "await import('../machine/pool/index.ts')"],
  ['layers', 'agent-daemon/a.ts', "type A = import('../keeper/spawn.ts').A"],
  ['layers', 'local/setup/a.ts', "export * from '../../keeper/spawn.js'"],
  ['layers', 'contracts/keeper/a.ts', "import '../../keeper/spawn.ts'"],
  ['layers', 'shared/git/a.ts', "import '../../contracts/keeper/index.ts'"],
  ['layers', 'keeper/a.ts', "import '#daemon'"],
  ['layers', 'second-root.ts', "import './keeper/spawn.ts'"],
  ['features', 'supervisor/work/a.ts', "import '../api/serve.ts'"],
  ['features', 'keeper/a.ts', "import type {} from '../shared/git/run.ts'"],
  ['features', 'main.ts', "import './supervisor/api/serve.ts'"],
  ['pure-rules', 'keeper/rules/a.ts', "import 'fs/promises'"],
  ['pure-rules', 'keeper/rules/a.ts', "import '../../shared/git/index.ts'"],
  ['pure-rules', 'keeper/rules/a.ts', "import { run as parse } from '../../shared/git/index.ts'"],
  ['no-restricted-globals', 'keeper/rules/a.ts', 'await fetch(url)'],
  ['io-through-ports', 'supervisor/colonies/a.ts', "import 'node:fs'"],
  ['io-through-ports', 'supervisor/broods/a.ts', "import 'fs/promises'"],
  ['io-through-ports', 'supervisor/work/merge/a.ts', "await import('execa')"],
  ['no-restricted-syntax', 'supervisor/conversations/a.ts', 'Date.now()'],
  ['no-restricted-syntax', 'supervisor/work/a.ts', 'new Date()'],
  ['no-cycles', '../../e2e/kit/a.ts', "import type {} from './b.ts'"],
  ['no-cycles', '../../e2e/a.test.ts', "import './fixtures/b.ts'"],
  ['packages', '../../tui/src/a.ts', "import '#daemon'"],
  ['packages', '../../cli/src/a.ts', "import '../../daemon/src/keeper/spawn.ts'"],
  ['packages', 'keeper/a.ts', "import '../../../proto/src/names.ts'"],
  ['packages', '../../dashboard/src/a.ts', "import '#proto'"],
])('%s refuses in %s: %s', ([rule, path, text]) => {
  expect(lint(path, text).map(({ ruleId }) => ruleId?.replace('colony/', ''))).toEqual([rule])
})

test.for([
  ['main.ts', "import './machine/pool/index.ts'; import './supervisor/api/index.ts'"],
  ['index.ts', "await import('./machine/pool/index.ts')"],
  ['keeper/a.ts', "import '../contracts/keeper/index.ts'; import '#proto'; import './spawn.ts'"],
  ['contracts/keeper/a.ts', "import '../../shared/git/index.ts'"],
  ['supervisor/api/a.ts', "import './serve.ts'; import 'node:fs'; Date.now()"],
  ['keeper/rules/a.ts', "import 'node:path'; import '../../shared/words/index.ts'"],
  ['keeper/rules/a.ts', "import type {} from '../../shared/git/index.ts'"],
  ['keeper/rules/a.ts', "import { parse } from '../../shared/git/index.ts'"],
  ['supervisor/work/a.ts', 'new Date(ports.nowMs()); Date.parse(text)'],
  ['supervisor/work/checkout/a.ts', "import 'node:fs'; new Date()"],
  ['supervisor/work/push/a.ts', "import 'execa'"],
  ['supervisor/work/a.test.ts', "import '../../keeper/spawn.ts'; import 'node:fs'"],
  ['shared/git/fixtures/a.ts', "import '../../../supervisor/api/serve.ts'"],
  ['../../cli/src/a.ts', "import '#daemon'"],
  ['../../dashboard/src/a.ts', "import type {} from '#proto'; import '#proto/names'"],
])('%s may have: %s', ([path, text]) => {
  expect(lint(path, text)).toEqual([])
})

test('a cycle is reported at its import, with the way round', () => {
  expect(lint('../../e2e/kit/a.ts', "import 'node:fs'\nimport './b.ts'")).toMatchObject([
    { line: 2, message: expect.stringMatching(/a\.ts → \S+b\.ts → \S+c\.ts → \S+a\.ts\.$/) },
  ])
})
