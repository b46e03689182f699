// The composition root: the supervisor's process, with this machine's side inside it.
import { join } from 'node:path'
import { ColonyError } from '#proto'
import { localMachine } from './machine/index.ts'
import { tryLock } from './shared/sqlite/index.ts'
import {
  layoutOf,
  openLog,
  prepareHome,
  readEnvironment,
  type Report,
} from './shared/system/index.ts'
import { startSupervisor } from './supervisor/index.ts'

/** Long enough for the answer to `down` to leave. */
const lastAnswerMs = 20

const environment = readEnvironment()
const layout = layoutOf(environment.home)
prepareHome(layout)
const log = openLog('supervisor', environment)
process.on('unhandledRejection', (error) => log.error({ err: error }, 'unhandled rejection'))
// It ends only this process, as an upgrade needs. execa would handle it while a child runs, and
// lose one that comes just as that child ends.
process.once('SIGTERM', () => process.exit(0))

const lock = tryLock(join(layout.home, 'supervisor.lock'))
process.once('exit', () => lock?.[Symbol.dispose]())

try {
  if (!lock) {
    await report({ type: 'already_running' })
    process.exit(0)
  }
  const exitSoon = () => void setTimeout(() => process.exit(0), lastAnswerMs)
  const { daemon, notices } = await startSupervisor({
    environment,
    log,
    now: () => new Date(),
    machineOf: (shared) => localMachine({ ...shared, environment, log }),
    onDown: exitSoon,
  })
  // Ctrl-C means all of Colony.
  process.once('SIGINT', () => void daemon.down())
  log.info(daemon.status(), 'supervisor ready')
  await report({ type: 'ready', notices })
} catch (error) {
  log.fatal({ err: error }, 'supervisor failed to start')
  await report({ type: 'failed', error: ColonyError.from(error).toJSON() })
  process.exit(1)
}

function report(message: Report): Promise<unknown> {
  return new Promise((sent) => {
    if (process.send) process.send(message, sent)
    else sent(undefined)
  })
}
