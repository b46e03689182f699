import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { configJsonSchema } from '../../daemon/src/shared/config/rules/json-schema.ts'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { lineOf, readSettings, type ConfigShape, type KeyShape } from './config.ts'

interface Schema {
  type?: string
  enum?: string[]
  anyOf?: Schema[]
  items?: Schema
  properties?: Record<string, Schema>
  additionalProperties?: Schema | false
}

/** Something of each type of TOML, and of each form that the kinds in `values.ts` take. */
const commonValues = [
  ...[
    '"word"',
    '" Word "',
    '"two words"',
    '""',
    '"a/b"',
    '"./a/b/"',
    '"a\\\\b"',
    '"/a/b"',
    '"~/a"',
  ],
  ...['3000', '"3000"', '0', '1', '65535', '1.5', '"1.5"', '"v1.5"', '1.10', '2020-01-02'],
  ...['true', '"true"', 'false', '"false"', '"*.example.com"', '"Example.com."', '"example.com"'],
  ...['"2GB"', '"2 GiB"', '"2g"', '"2048MB"', '"2097152kb"', '"0.5TB"', '2147483648'],
  ...['[]', '["word"]', '["a", "b"]', '[3000]', '["3000"]', '[3000, 3001]'],
]
const flagWords = ['yes', 'y', 'on', 'enabled', 'no', 'n', 'off', 'disabled']

/** Tries spellings and values on each key of colony.toml, and keeps those that the parser takes. */
export function describeConfig(): ConfigShape {
  const { definitions } = configJsonSchema() as { definitions: Record<string, Schema> }
  const keys = keysIn({ properties: definitions }, [])
  return Object.fromEntries(keys.map(([path, schema]) => [path.join('.'), tryKey(path, schema)]))
}

function keysIn(schema: Schema, path: string[]): [string[], Schema][] {
  const plain = schema.anyOf?.[0] ?? schema
  const properties = plain.properties ?? plain.items?.properties
  if (properties)
    return Object.entries(properties).flatMap(([name, it]) => keysIn(it, [...path, name]))
  const { additionalProperties: named } = plain
  return named ? keysIn(named, [...path, 'NAME']) : [[path, plain]]
}

function tryKey(path: string[], schema: Schema): KeyShape {
  const spellings = spellingsOf(path)
  const meaningOf = (value: string, spelling = spellings[0] ?? '') =>
    readSettings(lineOf(spelling, value))
  const accepted = [...new Set([...wordsFor(schema), ...commonValues])].filter((it) =>
    meaningOf(it),
  )
  const [sample] = accepted
  if (!sample)
    throw new Error(`${path.join('.')} takes no value that is tried. Add one to commonValues.`)
  return {
    spellings: spellings.filter((it) =>
      isDeepStrictEqual(meaningOf(sample, it), meaningOf(sample)),
    ),
    values: [...Map.groupBy(accepted, (value) => JSON.stringify(meaningOf(value))).values()],
  }
}

/** The aliases of a choice are only in the schema's source, so every word of that file is tried. */
function wordsFor({ type, enum: choices }: Schema): string[] {
  const source = () =>
    readFileSync(join(packageRoot, 'daemon/src/shared/config/rules/schema.ts'), 'utf8')
  const words = choices
    ? [...choices, ...choices.map((it) => it.toUpperCase()), ...(source().match(/[\w-]+/g) ?? [])]
    : type === 'boolean'
      ? flagWords
      : []
  return words.map((word) => `"${word}"`)
}

function spellingsOf(path: string[]): string[] {
  const camel = (key: string) => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())
  const cases = [
    (key: string) => key,
    (key: string) => key.replaceAll('_', '-'),
    camel,
    (key: string) => camel(`_${key}`),
    (key: string) => key.toUpperCase(),
  ]
  const inCases = cases.map((spell) =>
    layoutsOf(path.map((key) => (key === 'NAME' ? 'web' : spell(key)))),
  )
  const [plain = []] = inCases
  return [...new Set([...inCases.flat(), ...plain.map((line) => `colony.${line}`)])]
}

function layoutsOf(path: string[]): string[] {
  const [section = '', name = '', ...rest] = path
  if (section.toLowerCase() === 'permissions') {
    const required = ['tool = "shell"', 'action = "ask"']
    const others = required.filter((it) => !it.startsWith(`${name.toLowerCase()} `))
    return [`${section} = [{ ${[...others, `${name} = VALUE`].join(', ')} }]`]
  }
  const dotted = `${path.join('.')} = VALUE`
  if (section.toLowerCase() !== 'services') return [dotted]
  return [dotted, `${section} = [{ name = "${name}", ${rest.join('.')} = VALUE }]`]
}
