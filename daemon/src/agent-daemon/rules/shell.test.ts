import { expect, test } from 'vitest'
import { splitShell } from './shell.ts'

test.each([
  ['make 2>&1 >| log && (cd a; ls) &', ['make 2>&1 >| log', 'cd a', 'ls']],
  ['echo "😀 $(git log)" <(ls)', ['git log', 'ls', 'echo "😀 $(…)" $(…)']],
  ['echo a \\\n\'$[ \\\n\' "{a[0]}>"', ['echo a \'$[ \\\n\' "{a[0]}>"']],
  ['while true; do make; done', ['while true', 'do make', 'done']],
])('%j runs %j', (line, parts) => {
  expect(splitShell(line)).toEqual({ parts, isCertain: true })
})

test.each([
  'echo ("; make"',
  'echo $[',
  "echo {a['$(make)']}>log",
  'a[;make;]=1',
  'a[;make;]',
  'make &&',
])('the parts of %j are a guess, whatever the parser tolerates', (line) =>
  expect(splitShell(line).isCertain).toBe(false),
)

test.each(['$(', '"$(', '( ', '{ ', '${a:-', '$((', 'if a; then '])(
  '%j nested without end is a guess',
  (opener) => {
    expect(splitShell(`a; ${opener.repeat(1000)}`).isCertain).toBe(false)
  },
)

test('a line that is too deep to read is still cut at its operators', () => {
  const { parts, isCertain } = splitShell(`echo $((${'1+'.repeat(50_000)}1)); rm a`)
  expect(parts).toContain('rm a')
  expect(isCertain).toBe(false)
})
