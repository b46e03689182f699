export type Censor = (text: string) => string

const mark = '[redacted]'
/** A shorter secret counts only as a word of its own. */
const leastInnerLength = 8
/** Summaries and long lines are cut, perhaps in the middle of a secret. */
const leastCutLength = 100
const leastStumpLength = 4

/** What comes before the secret is in the first group, and stays. */
const shapes = [
  /()-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?(?:-----END [A-Z ]*PRIVATE KEY-----|$)/g,
  /()\b(?:colony_[\w-]{32}|whsec_[\w+/=]{24,}|sk-[\w-]{20,}|[sr]k_(?:live|test)_\w{16,})/g,
  /()\b(?:gh[pousr]_\w{30,}|github_pat_\w{30,}|glpat-[\w-]{20,}|npm_[A-Za-z\d]{36}|hf_[A-Za-z\d]{30,})/g,
  /()\b(?:xox[a-z]-[\w-]{10,}|A[KS]IA[A-Z\d]{16}|AIza[\w-]{35})/g,
  /()(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]+/g,
  /(:\/\/[^\s/:@]{0,200}:)[^\s/]{1,200}(?=@)/g,
  /(hooks\.slack\.com\/services\/)[\w/]+/g,
  /(\b(?:Bearer|Authorization: Basic) )[\w.+/=-]{16,}/g,
  /((?:SECRET|PASSWORD|TOKEN|_KEY|_PASS)=)(?:"[^"\n]+"|'[^'\n]+'|[^\s"'=]\S*)/g,
]

/** Fields that Colony fills itself, and by which clients find things. */
const structural =
  /^(id|type|state|kind|outcome|phase|status|code|name|colony|project|repo|workspace|target|brood|runOf|needs|when|owner|user|agent|tool|source|side|path|oldPath|paths|cursor|at|day|tree|base|commit|ip|role|permissions)$|[a-z](Id|At|Tree)$/
/** Fields in which anything may be called anything. */
const freeForm = /^(input|details)$/

export function censorOf(secrets: string[]): Censor {
  const longestFirst = secrets.toSorted((a, b) => b.length - a.length)
  const known = new RegExp(longestFirst.map(patternOf).join('|') || '(?!)', 'g')
  const long = longestFirst.filter(({ length }) => length >= leastInnerLength)
  return (text) => {
    const rest = shapes.reduce(
      (rest, shape) => rest.replace(shape, `$1${mark}`),
      text.replace(known, mark),
    )
    return text.length < leastCutLength ? rest : withoutStump(rest, long)
  }
}

/** A copy of any answer, without environment values and with all its free text censored. */
export function censorValue(value: unknown, censor: Censor, isFree = false): unknown {
  if (typeof value === 'string') return censor(value)
  if (Array.isArray(value)) return value.map((item) => censorValue(item, censor, isFree))
  if (typeof value !== 'object' || value === null) return value
  const fields = Object.entries(value).map(([key, field]: [string, unknown]) => {
    if (isFree) return [censor(key), censorValue(field, censor, true)]
    if (key === 'env' && field)
      return [key, Object.fromEntries(Object.keys(field).map((name) => [name, mark]))]
    if (structural.test(key) && [field].flat().every((one) => typeof one === 'string'))
      return [key, field]
    return [key, censorValue(field, censor, freeForm.test(key))]
  })
  return Object.fromEntries(fields)
}

/** A colour code ends in a letter, and may come right before the word. */
function patternOf(secret: string): string {
  if (secret.length >= leastInnerLength) return RegExp.escape(secret)
  return `(?<![A-Za-z\\d](?<!\\[[\\d;]*m))${RegExp.escape(secret)}(?![A-Za-z\\d])`
}

function withoutStump(text: string, secrets: string[]): string {
  const body = text.replace(/…$/, '')
  for (const secret of secrets) {
    const start = secret.slice(0, leastStumpLength)
    for (let at = body.length - secret.length; (at = body.indexOf(start, at)) !== -1; at++) {
      if (secret.startsWith(body.slice(at)))
        return body.slice(0, at) + mark + text.slice(body.length)
    }
  }
  return text
}
