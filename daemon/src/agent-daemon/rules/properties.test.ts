import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { judge, matches } from './permissions.ts'

const seed = 7777
const seeded = { seed, numRuns: 500 }

const permissions = [
  { tool: 'shell', pattern: 'ok', action: 'allow' },
  { tool: 'shell', pattern: 'ok *', action: 'allow' },
  { tool: 'shell', pattern: 'never *', action: 'deny' },
]
const actionOf = (target, more = {}) =>
  judge({ tool: 'Bash', toolClass: 'shell', target }, { permissions, cwd: '/app', ...more }).action

const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength })

test('a pattern matches what the same regular expression does', async () => {
  const property = fc.property(textOf('ab*.', 5), textOf('ab.\n', 6), (pattern, text) => {
    const source = pattern.replaceAll('.', '\\.').replaceAll('*', '.*')
    expect(matches(pattern, text)).toBe(new RegExp(`^${source}$`, 's').test(text))
  })
  await fc.assert(property, { seed, numRuns: 3000 })
})

test('a compound command is as restricted as its most restricted part', async () => {
  const argument = fc.constantFrom('a', "'; never b'", '"| never b"', 'a\\;never', 'a 2>&1')
  const simple = fc
    .tuple(fc.constantFrom('ok', 'ok', 'ok', 'other', 'never'), argument)
    .map(([program, words]) => ({ line: `${program} ${words}`, programs: [program] }))
  const joints = [...['; ', ' && ', ' || ', ' | ', ' & ', '\n'].map((joint) => [joint, ''])]
  joints.push(['; ( ', ' )'], ['; ok $( ', ' )'], ['; ok "$( ', ' )"'], ['; ok <( ', ' )'])
  const { command } = fc.letrec((tie) => ({
    command: fc.oneof({ maxDepth: 3 }, simple, tie('compound')),
    compound: fc
      .tuple(tie('command'), fc.constantFrom(...joints), tie('command'))
      .map(([left, [before, after], right]) => ({
        line: left.line + before + right.line + after,
        programs: [...left.programs, ...right.programs],
      })),
  }))
  const property = fc.property(command, ({ line, programs }) => {
    const isDenied = programs.includes('never')
    expect(actionOf(line)).toBe(isDenied ? 'deny' : programs.includes('other') ? 'ask' : 'allow')
    expect(actionOf(line, { allowAll: true })).toBe(isDenied ? 'deny' : 'allow')
  })
  await fc.assert(property, seeded)
})

test('bash runs no other program in a line that is allowed', async () => {
  const stray = ['"', "'", '`', '\\', '\\\n', '$', '#', ' ', '\u00a0', '(', ')', '&', '>', '\n']
  const words = ['a', ';ok ', '|ok ', ';other;', "'$(other)'", "'`;other;`'", '";other;"']
  const pairs = [
    ...['$(ok )', '"$(ok )"', '"$$(ok )"', '$((ok ))', ';$(ok )', ';((ok ))', ';(ok )', '<(ok )'],
    ...['`ok `', '""', "''", ' >& ', ' #\n', '${a:-}'],
  ].map((pair) => /^(.*?)(\)+"?|.)$/s.exec(pair).slice(1))
  const { text } = fc.letrec((tie) => ({
    text: fc.array(tie('piece'), { maxLength: 2 }).map((pieces) => pieces.join('')),
    piece: fc.oneof(
      { maxDepth: 6 },
      fc.constantFrom(...words, ...words, ...stray),
      fc.tuple(fc.constantFrom(...pairs), tie('text')).map(([[a, z], inner]) => a + inner + z),
    ),
  }))
  const lines = new Set(
    Array.from(await fc.sample(text, { seed, numRuns: 2000 }), (rest) => `ok ${rest}`),
  )
  const allowed = [...lines].filter((line) => actionOf(line) === 'allow')
  expect(allowed.length).toBeGreaterThan(150)

  // No program can be found, so bash only reports the lines that look for one.
  const script = `PATH=/nonexistent
    ok() { echo other; }
    command_not_found_handle() { printf '%s\\0' "$line" >&9; }
    while IFS= read -rd '' line; do (eval "$line"; wait) </dev/null 9>&1 &>/dev/null; done; true`
  const cwd = mkdtempSync(join(tmpdir(), 'colony-shell-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  const input = [...allowed, 'ok; other'].map((line) => `${line}\0`).join('')
  const output = execFileSync('/bin/bash', ['--norc', '-c', script], { cwd, input, env: {} })
  expect([...new Set(output.toString().split('\0'))]).toEqual(['ok; other', ''])
})

test('no spelling of a path outside the workspace is allowed unasked', async () => {
  const segments = fc.array(fc.constantFrom('..', '.', '', 'app', 'apple', '..a'), { maxLength: 6 })
  const property = fc.property(segments, (segments) => {
    const path = ['app']
    for (const segment of segments) {
      if (segment === '..') path.pop()
      else if (segment !== '' && segment !== '.') path.push(segment)
    }
    const call = { tool: 'Write', toolClass: 'edit', target: `/app/${segments.join('/')}` }
    expect(judge(call, { permissions, cwd: '/app' }).action).toBe(
      path[0] === 'app' ? 'allow' : 'ask',
    )
  })
  await fc.assert(property, seeded)
})
