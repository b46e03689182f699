// The agent daemon runs agents inside colonies, and owns their conversations and requests.
// Read on in daemon.ts.
import { KeeperClient } from '../contracts/keeper/index.ts'
import { layoutOf, openLog, readEnvironment } from '../shared/system/index.ts'
import { startAgentDaemon } from './daemon.ts'

const environment = readEnvironment()
const log = openLog('agent-daemon', environment)
process.on('uncaughtExceptionMonitor', (err) => log.fatal({ err }, 'crashed'))

const stopRequest = Promise.withResolvers<undefined>()
const requestStop = () => stopRequest.resolve(undefined)
process.once('SIGTERM', requestStop).once('SIGINT', requestStop)
const keeper = new KeeperClient(layoutOf(environment.home).keeperSocket)
const stop = await startAgentDaemon(environment, keeper, log, requestStop)
log.info('listening')

// Not awaited, since the launcher stores the compiled code once this module has run.
void stopRequest.promise.then(stop).then(() => {
  log.info('stopped')
  process.exit(0)
})
