// The keeper holds what must outlive the supervisor: namespaces, processes, logs and port relays.
// It has no policy. Read on in keeper.ts.
import { readlinkSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { ColonyError } from '#proto/errors'
import { Channel, keeperContract } from '../contracts/keeper/index.ts'
import { closeInheritedOnExec } from '../shared/native/index.ts'
import { installedBuildOf, layoutOf, openLog, readEnvironment } from '../shared/system/index.ts'
import { Activity } from './activity.ts'
import { Keeper } from './keeper.ts'
import { prepareHost } from './host.ts'
import { Hub } from './network/hub.ts'

const environment = readEnvironment()
const layout = layoutOf(environment.home)
const log = openLog('keeper', environment)
const release = { contract: keeperContract.version, build: installedBuildOf('keeper') }
const [uid = NaN, gid = NaN] = process.argv.slice(2).map(Number)

// Every colony dies with this process, so one call's stray failure must not end it.
process.on('unhandledRejection', (error) => log.error({ err: error }, 'unhandled rejection'))

try {
  closeInheritedOnExec()
  // Until prepareHost mounts our own, /proc numbers processes as the host does.
  const hostPid = Number(readlinkSync('/proc/self'))
  const host = await prepareHost(environment, { uid, gid }, log)
  const hub = await Hub.open(host, () => {
    log.fatal('the network is lost')
    process.exit(1)
  })
  const keeper = new Keeper({ host, hub, activity: new Activity(), log }, layout.coloniesDir, {
    pid: hostPid,
    ...release,
  })
  rmSync(layout.keeperSocket, { force: true })
  createServer((socket) => void keeper.serve(new Channel(socket))).listen({
    path: layout.keeperSocket,
    backlog: 4096,
  })
  log.info({ hostPid }, 'keeper ready')
} catch (error) {
  log.fatal({ err: error }, 'keeper failed to start')
  console.error(ColonyError.from(error).message)
  process.exit(1)
}
