// The `jj` of a colony. It runs inside the colony, with the settings as its first argument.
import { runCommand } from './command.ts'
import { Refusal } from './refusal.ts'
import type { Settings } from './settings.ts'

const [settings = '', ...args] = process.argv.slice(2)

runCommand(JSON.parse(settings) as Settings, args, process.env).then(
  (exitCode) => (process.exitCode = exitCode),
  (error: unknown) => {
    const hint = error instanceof Refusal ? error.hint : 'Fix that and try again, or use git.'
    const message = error instanceof Error ? error.message : String(error)
    process.stderr.write(`Error: ${message}\nHint: ${hint}\n`)
    process.exitCode = 1
  },
)
