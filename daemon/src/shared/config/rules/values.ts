// The kinds of value in colony.toml. Each takes what people plainly mean ("3000" for 3000), and
// each error message is the fix.
import { posix } from 'node:path'
import { z } from 'zod'

/** For the JSON Schema: what a file may say, where that is not the type that the value ends up as. */
export const editorShapes = new Map<unknown, (plain: object) => object>()

function shownAs<Kind>(shape: (plain: object) => object, kind: Kind): Kind {
  editorShapes.set(kind, shape)
  return kind
}

const or = (other: object) => (plain: object) => ({ anyOf: [plain, other] })

const textOf = (value: unknown) =>
  typeof value === 'number' || typeof value === 'boolean' ? String(value) : value

const wordOf = (value: unknown) => {
  const text = textOf(value)
  return typeof text === 'string' ? text.trim().toLowerCase() : text
}

const numberOf = (value: unknown) =>
  typeof value === 'string' && /^\s*\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value

export const verbatim = z.preprocess(
  textOf,
  z.string('Use text in quotes.').refine((text) => !text.includes('\0'), 'Remove the NUL.'),
)

export const text = verbatim.transform((value) => value.trim())

export const filledText = text.refine((value) => value !== '', 'Give a value or remove the key.')

/** A shell line. `false` means none, and never the program of that name. */
export const command = shownAs(
  or({ const: false }),
  z.preprocess((value) => (value === false ? '' : value), text),
)

export const word = filledText.transform((value) => value.toLowerCase())

export function choice<const Word extends string>(
  words: readonly Word[],
  aliases: Record<string, NoInfer<Word>> = {},
) {
  const meanings = new Map<unknown, Word>(Object.entries(aliases))
  return z.preprocess(
    (value) => meanings.get(wordOf(value)) ?? wordOf(value),
    z.enum(words, `Use one of: ${words.join(', ')}.`),
  )
}

export const flag = shownAs(
  () => ({ type: 'boolean' }),
  z.preprocess(wordOf, z.stringbool('Use true or false.')),
)

export function wholeNumber(min: number) {
  const fix = `Use a whole number, ${min} or more.`
  return z.preprocess(numberOf, z.int(fix).min(min, fix))
}

export const amount = z.preprocess(numberOf, z.number('Use a number above 0.').positive())

const portNumber = (fix: string) => z.preprocess(numberOf, z.int(fix).min(1).max(65_535))

export const port = portNumber('Use a port from 1 to 65535.')

export const portOrFalse = shownAs(
  () => ({ anyOf: [z.toJSONSchema(port, { target: 'openapi-3.0' }), { const: false }] }),
  z.preprocess(
    (value) => (wordOf(value) === 'false' ? null : value),
    portNumber('Use a port from 1 to 65535, or false for a worker.').nullable(),
  ),
)

/** A single item counts as a list of one. */
export function listOf<Item extends z.ZodType>(item: Item) {
  return shownAs(
    or({ type: ['string', 'number'] }),
    z.preprocess(
      (value) => (typeof value === 'object' ? value : [value]),
      z.array(item, 'Use a list in square brackets.'),
    ),
  )
}

export const version = shownAs(
  or({ type: 'integer' }),
  filledText.transform((value) => value.replace(/^v(?=\d)/i, '')),
)

export const workspacePath = text
  .transform((path) => posix.normalize(path.replaceAll('\\', '/')).replace(/(?<=.)\/$/, ''))
  .refine(
    (path) => !/^(\/|[a-z]:\/|(~|\.\.)(\/|$))/i.test(path),
    'That leaves the workspace: use a relative path inside the repository.',
  )

export const httpPath = filledText
  .refine(
    (path) => /^(?!\/\/|[\w.-]+:)[!-~]+$/.test(path),
    'Use a URL path with no host, such as "/health".',
  )
  .transform((path) => (path.startsWith('/') ? path : `/${path}`))

export const hostPattern = word
  .transform((host) => host.replace(/\.$/, ''))
  .refine(
    (host) => /^(\*\.)?[\w-]+(\.[\w-]+)*$/.test(host),
    'Use a host with no scheme, port or path, such as "example.com" or "*.example.com".',
  )

const sizePattern = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/

export const memoryBytes = word
  .transform((size) => {
    const [, count, unit = ' '] = sizePattern.exec(size) ?? []
    return Math.round(Number(count) * 1024 ** ' kmgt'.indexOf(unit))
  })
  .refine((bytes) => bytes >= 1024 ** 2, 'Use a size with its unit, such as "512MB" or "2GB".')
