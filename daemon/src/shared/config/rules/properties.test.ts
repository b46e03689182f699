import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { ColonyError } from '#proto'
import { parseFile } from './parse.ts'
import { renderSettings } from './render.ts'
import { resolveConfig } from './resolve.ts'

const seeded = { seed: 5173, numRuns: 100 }

const read = (content) =>
  resolveConfig(parseFile(Buffer.from(content), 'colony.toml'), { name: 'generic', settings: {} })

const name = fc.oneof(fc.stringMatching(/^[a-z][a-z\d]{0,8}$/), fc.constant('constructor'))
const text = fc
  .string({ unit: fc.constantFrom(...Array.from('ab 1#="\'\\[]{},.$é')), maxLength: 12 })
  .map((middle) => `a${middle}z`.replaceAll('é', 'ée'))
const service = fc.record({ name, command: text, port: fc.integer({ min: 1, max: 65_535 }), text })
const project = fc.record({
  name,
  services: fc.uniqueArray(service, {
    comparator: (a, b) => a.name === b.name || a.port === b.port,
    minLength: 1,
    maxLength: 4,
  }),
})

const encodings = {
  utf8: (source) => Buffer.from(source),
  marked: (source) => Buffer.from(`\uFEFF${source}`),
  utf16: (source) => Buffer.from(`\uFEFF${source}`, 'utf16le'),
  utf16be: (source) => Buffer.from(source, 'utf16le').swap16(),
  windows: (source) => Buffer.from(source, 'latin1'),
}
const habits = fc.record({
  encoding: fc.constantFrom(...Object.keys(encodings)),
  lineEnd: fc.constantFrom('\n', '\r\n', ' # note\n', '\n\n'),
  prefix: fc.constantFrom('', 'colony.'),
  isList: fc.boolean(),
  quote: fc.constantFrom('', '"'),
  shouts: fc.boolean(),
})
const plain = { encoding: 'utf8', lineEnd: '\n', prefix: '', quote: '' }

function linesOf({ name, services }, { prefix, isList, quote, shouts }) {
  const key = (word) => (shouts ? word.toUpperCase() : word)
  return [
    '[colony]',
    `${key('name')} = "${key(name)}"`,
    ...services.flatMap((it) => [
      ...(isList
        ? [`[[${prefix}services]]`, `name = "${it.name}"`]
        : [`[${prefix}services.${key(it.name)}]`]),
      `${key('command')} = ${JSON.stringify(it.command)}`,
      `${key('port')} = ${quote}${it.port}${quote}`,
      `env = { toString = ${JSON.stringify(it.text)} }`,
    ]),
  ]
}

const save = (lines, { encoding, lineEnd }) => encodings[encoding](lines.join(lineEnd))

function refusalOf(content) {
  try {
    read(content)
    return null
  } catch (error) {
    expect(error).toBeInstanceOf(ColonyError)
    return error
  }
}

test('however a file is typed and saved, it says the same', async () => {
  const property = fc.property(project, habits, (project, habits) => {
    const config = read(save(linesOf(project, habits), habits))
    expect(config.name).toBe(project.name)
    expect(config.services).toMatchObject(
      project.services.map(({ text, ...rest }) => ({ ...rest, env: { toString: text } })),
    )
  })
  await fc.assert(property, seeded)
})

test('every bad port is reported, at its own line', async () => {
  const property = fc.property(project, habits, (project, habits) => {
    const lines = linesOf(project, habits).map((line) => line.replace(/^(port) = .*/i, '$1 = 0'))
    const broken = lines.flatMap((line, index) => (/^port/i.test(line) ? index + 1 : []))
    const { details } = refusalOf(save(lines, { ...habits, lineEnd: '\r\n' }))
    expect(details.map(({ line }) => line)).toEqual(broken)
  })
  await fc.assert(property, seeded)
})

test('a damaged file is read or refused with a line and a fix, and built-ins stay as they are', async () => {
  const builtIns = () => [Object, Object.prototype, Function.prototype].map(Reflect.ownKeys)
  const before = builtIns()
  const scrap = fc.constantFrom(
    ...['[', ']', '[[', ']]', '{', '}', '=', '"', "'", '"""', '.', ',', '\n', '\\', '#', '\0', '1'],
    ...['constructor', '.prototype', '__proto__', '"\\u0063onstructor"', '\nconstructor.x = 1\n'],
    ...['\n[constructor.prototype]\n', '\n["\\U0000005f_proto__"]\n', '\n[[constructor]]\n'],
  )
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), scrap), { minLength: 1, maxLength: 3 })
  const property = fc.property(project, edits, (project, edits) => {
    const damaged = edits.reduce((source, [place, length, scrap]) => {
      const at = place % source.length
      return source.slice(0, at) + scrap + source.slice(at + length)
    }, linesOf(project, plain).join('\n'))
    for (const { line, fix } of refusalOf(damaged)?.details ?? []) {
      expect(line).toBeGreaterThanOrEqual(1)
      expect(line).toBeLessThanOrEqual(damaged.split('\n').length)
      expect(fix).not.toBe('')
    }
    expect(builtIns()).toEqual(before)
  })
  await fc.assert(property, { ...seeded, numRuns: 600 })
})

test('no working_dir that is accepted leaves the workspace', async () => {
  const parts = fc.array(fc.constantFrom('..', '.', '/', '\\', 'a', '~', ' ', 'C:'), {
    minLength: 1,
  })
  const property = fc.property(parts, (parts) => {
    const path = JSON.stringify(parts.join(''))
    const source = `name = "a"\nservices.a = { command = "a", port = 1, working_dir = ${path} }`
    if (refusalOf(source)) return
    expect(read(source).services[0].workingDir).not.toMatch(/^\/|(^|\/)\.\.(\/|$)/)
  })
  await fc.assert(property, seeded)
})

test('what init writes is read back as it was', async () => {
  const property = fc.property(project, fc.string({ unit: 'grapheme' }), (project, value) => {
    const entries = project.services.map(({ name, command, port }) => {
      return [name, { command, port, env: { A: `${value}\n'''"` } }]
    })
    const settings = { name: project.name, services: Object.fromEntries(entries) }
    expect(parseFile(Buffer.from(renderSettings(settings, [])), 'a').settings).toEqual(settings)
  })
  await fc.assert(property, seeded)
})
