import { z } from 'zod'
import type { Guess } from './guess.ts'
import { linesOf, readToml } from './text.ts'

const keysByTool = new Map<string, keyof NonNullable<Guess['environment']>>([
  ['node', 'node_version'],
  ['nodejs', 'node_version'],
  ['python', 'python_version'],
  ['rust', 'rust_version'],
  ['go', 'go_version'],
  ['golang', 'go_version'],
])

/** Node's long-term releases, from 4 upwards in steps of two, as in runtimes/rules/ranges.ts. */
const nodeCodenames =
  'argon boron carbon dubnium erbium fermium gallium hydrogen iron jod krypton lithium'.split(' ')

const Pin = z.union([z.string(), z.object({ version: z.string() }).transform((it) => it.version)])
const Mise = z.object({ tools: z.record(z.string(), z.unknown()).default({}) })

export function readNvmrc(text: string): Guess {
  return versionsOf([['node', linesOf(text)[0]]])
}

export function readPythonVersion(text: string): Guess {
  return versionsOf([['python', linesOf(text)[0]]])
}

export function readToolVersions(text: string): Guess {
  return versionsOf(linesOf(text).map((line) => line.split(/\s+/)))
}

export function readMise(text: string): Guess {
  const tools = Object.entries(Mise.parse(readToml(text)).tools)
  return versionsOf(tools.map(([tool, pins]) => [tool, Pin.safeParse([pins].flat()[0]).data]))
}

/** Words such as `latest`, `system` and `lts/*` pin nothing, so the machine's version serves. */
function versionsOf(pins: (string | undefined)[][]): Guess {
  const environment: Guess['environment'] = {}
  for (const [tool = '', pin = ''] of pins) {
    const key = keysByTool.get(tool)
    const codename = nodeCodenames.indexOf(pin.toLowerCase().replace(/^lts[/-]/, ''))
    const version =
      codename === -1 ? /^v?(\d+(?:\.\d+){0,2})(?:\.x)*$/.exec(pin)?.[1] : String(4 + 2 * codename)
    if (key && version) environment[key] = version
  }
  return { environment }
}
