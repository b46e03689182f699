/** A setting that points at the loopback. Its value is left out, since it may hold a password. */
interface Mention {
  key: string
  port: number
}

type Settings = Record<string, string | undefined>

const loopback = String.raw`(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])`
const address = new RegExp(String.raw`(?<![\w.-])${loopback}:(\d+)`, 'gi')
const portlessUrl = new RegExp(String.raw`^([\w+:]+)://(?:[^/]*@)?${loopback}(?:[/?]|$)`, 'i')
const bareHost = new RegExp(`^${loopback}$`, 'i')

/** By a word in the URL's scheme or the variable's name. */
const usualPorts: [RegExp, number][] = [
  [/postgres|^pg/i, 5432],
  [/mysql|mariadb/i, 3306],
  [/redis|valkey/i, 6379],
  [/mongo/i, 27_017],
  [/amqp|rabbit/i, 5672],
  [/ollama/i, 11_434],
]

export function findMentions(settings: Settings): Mention[] {
  return Object.entries(settings).flatMap(([key, value = '']) =>
    portsIn(key, value, settings)
      // The app's own address, where the same file says on which port it listens.
      .filter((port) => port >= 1 && port <= 65_535 && port !== Number(settings.PORT))
      .map((port) => ({ key, port })),
  )
}

function portsIn(key: string, value: string, settings: Settings): number[] {
  if (bareHost.test(value) && /.HOST(NAME)?$/.test(key)) {
    const port = settings[key.replace(/HOST(NAME)?$/, 'PORT')]
    return port ? [Number(port)] : usualPort(key)
  }
  const scheme = portlessUrl.exec(value)?.[1]
  return scheme ? usualPort(scheme) : [...value.matchAll(address)].map(([, port]) => Number(port))
}

function usualPort(word: string): number[] {
  return usualPorts.filter(([pattern]) => pattern.test(word)).map(([, port]) => port)
}
