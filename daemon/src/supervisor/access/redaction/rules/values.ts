const leastNamedLength = 4
const leastLength = 8
const leastLineLength = 16

/** Values that settings share with ordinary text: words, numbers, paths and local addresses. */
const common = [
  /^([a-z]+|[A-Z][a-z]+|[A-Z]+)$/,
  /^[\d.:, -]+$/,
  /^\.{0,2}(\/[a-z\d._-]+)+\/?$/,
  /^([a-z+]+:\/\/)?([\w.-]*localhost|127\.0\.0\.1|0\.0\.0\.0)(:\d+)?(\/[a-z/_-]*)?$/,
]

export const hasSecretName = (name: string): boolean =>
  /(SECRET|PASSWORD|PASSWD|PASSPHRASE|CREDENTIALS?|APIKEY|(^|_)(KEY|TOKEN|PASS|HEADERS))(_(ID|BASE|BEDROCK|\d+))?$|SECRET_/i.test(
    name,
  )

/** The texts that would give a setting away, in the forms in which programs print them. */
export function secretsIn(name: string, value: string): string[] {
  const isSecret = hasSecretName(name)
    ? value.length >= leastNamedLength && !/^(true|false|null|none)$/i.test(value)
    : value.length >= leastLength && !common.some((pattern) => pattern.test(value))
  if (!isSecret) return []
  const lines = value.split(/\r?\n|\\n/).filter((line) => line.length >= leastLineLength)
  const password = /:\/\/[^\s/:@]*:([^\s/]{4,})@/.exec(value)?.[1]
  return [value, ...lines, ...(password ? [password] : [])].flatMap((text) => [
    text,
    JSON.stringify(text).slice(1, -1),
    encodeURIComponent(text.toWellFormed()),
  ])
}
