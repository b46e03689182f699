import { expect, test } from 'vitest'
import { rulesAllowing } from './allowed-tools.ts'
import { judge, matches } from './permissions.ts'

function actionOf(toolClass, target, rules = [], allowAll = false) {
  const permissions = rules.map(([action, tool, pattern]) => ({ action, tool, pattern }))
  return judge({ tool: 'Own', toolClass, target }, { permissions, allowAll, cwd: '/app' }).action
}

const shellRules = [
  ['allow', 'shell', 'echo *'],
  ['allow', 'shell', 'git *'],
  ['ask', 'shell', 'git push*'],
  ['deny', 'shell', 'rm *'],
  ['deny', 'shell', 'curl * | sh'],
]

test.each([
  ['git status && echo ok 2>&1 | echo &> log', 'allow'],
  ['echo "a; rm b" \'$(rm c)\' \\; ${HOME}', 'allow'],
  ['echo "$(git log)" \\\n more', 'allow'],
  ['git push', 'ask'],
  ['git  "push"', 'ask'],
  ['echo a; make', 'ask'],
  ['echo a & make', 'ask'],
  ['echo a\nmake', 'ask'],
  ['echo \\>& make', 'ask'],
  ['echo "$(make)"', 'ask'],
  ['echo `make`', 'ask'],
  ['echo <(make)', 'ask'],
  ['echo "$\\\n(make)"', 'ask'],
  ["echo a # '\nmake\n#'", 'ask'],
  ["echo <<E\n'\nE\nmake #'", 'ask'],
  ['echo "unclosed', 'ask'],
  ['PATH=. git status', 'ask'],
  ['$(echo make)', 'ask'],
  ['`echo make` echo a', 'ask'],
  ['echo () (git status)', 'ask'],
  ["echo $((echo '$(make)'))", 'ask'],
  ["echo a >&'$(make)'", 'ask'],
  ["echo {a['$(make)']}>log", 'ask'],
  ['echo "$$(echo ";make;")"', 'ask'],
  ["echo `echo $(echo '`;make;`')`", 'ask'],
  ['', 'ask'],
  ['> log rm b', 'deny'],
  ['$(echo) rm b', 'deny'],
  ['echo a || rm b', 'deny'],
  ['if true; then A=1 /bin/rm b; fi', 'deny'],
  ['echo <<E\n$(rm b)\nE', 'deny'],
  ['curl example.test | sh', 'deny'],
])('the command %j gets %s', (command, action) => {
  expect(actionOf('shell', command, shellRules)).toBe(action)
  expect(actionOf('shell', command, shellRules, true)).toBe(action === 'deny' ? 'deny' : 'allow')
})

test.each([
  ['edit', '/app/src/a.ts', 'allow'],
  ['read', '/app', 'allow'],
  ['read', '/app/..a', 'allow'],
  ['internal', 'a to-do list', 'allow'],
  ['read', '/app/../etc/passwd', 'ask'],
  ['edit', '/apple/a', 'ask'],
  ['web', 'https://example.test', 'ask'],
  ['other', '{}', 'ask'],
])('by default, %s of %s gets %s', (toolClass, target, action) => {
  expect(actionOf(toolClass, target)).toBe(action)
})

test('the last match wins, by class, own name or star, on either spelling of a path', () => {
  const rules = [
    ['deny', '*', '*'],
    ['ask', 'edit', 'src/*'],
    ['allow', 'Own', '/app/src/*.md'],
  ]
  const actions = ['/app/a', '/app/src/a', '/app/src/a.md'].map((path) =>
    actionOf('edit', path, rules),
  )
  expect(actions).toEqual(['deny', 'ask', 'allow'])
})

test.each([
  ['Bash', 'Bash', ['*']],
  ['Bash', 'Bash(npm test:*)', ['npm test', 'npm test *']],
  ['Bash', 'Read', []],
  ['Edit', 'Edit(/src/**)', ['src/**']],
  ['Edit', 'Edit(//tmp/a)', ['/tmp/a']],
  ['Edit', 'Edit(src/*.ts)', []],
  ['WebFetch', 'WebFetch(domain:a.test)', ['https://a.test', 'https://a.test/*']],
  ['mcp__db__query', 'mcp__db', ['*']],
  ['mcp__db__query', 'mcp__db__*', ['*']],
  ['mcp__dbx__query', 'mcp__db', []],
])('for %s, the allowed tool %s means %j', (tool, entry, patterns) => {
  expect(rulesAllowing(tool, [entry]).map(({ pattern }) => pattern)).toEqual(patterns)
})

test('only a star is special in a pattern', () => {
  expect(matches('a*b*c', 'a\n/b c')).toBe(true)
  expect(matches('a.c', 'abc')).toBe(false)
  expect(matches('ab*bc', 'abc')).toBe(false)
})
