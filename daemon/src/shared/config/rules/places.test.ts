import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { parseToml } from './syntax.ts'

test('the parser that gives positions is not loaded until a line is asked for', () => {
  const script = `
    import { parseFile } from './parse.ts'
    const isLoaded = () => Object.keys(cache).some((path) => path.includes('toml-eslint-parser'))
    const { cache } = process.getBuiltinModule('module').createRequire(import.meta.url)
    const { places } = parseFile(Buffer.from(process.argv[1]), 'colony.toml')
    console.log(isLoaded(), places.get('services.web.port').line, isLoaded())`
  const file = 'name = "a"\n[services.web]\ncommand = "serve 127.0.0.1"\nport = 3000'
  const options = { cwd: import.meta.dirname, env: {}, encoding: 'utf8' } as const
  const args = ['--no-warnings', '--input-type=module', '--eval', script, file]
  expect(execFileSync(process.execPath, args, options)).toBe('false 4 true\n')
})

const text = `a = '''
😀'''
[[list]]
[[list]]
"b".c = [
  1.10,
  { d = 0x1f },
]
day = 2021-02-31
`

test.each([
  ['list', 3, undefined],
  ['list 1', 4, undefined],
  ['list 1 missing', 4, undefined],
  ['list 1 b c 0', 6, '1.10'],
  ['list 1 b c 1 d', 7, '0x1f'],
  ['list 1 day', 9, '2021-02-31'],
])('%s is on line %d', (path, line, token) => {
  const place = path.split(' ').reduce((parent, key) => parent.at(key), parseToml(text, 'a').places)
  expect([place.line, place.token]).toEqual([line, token])
})
