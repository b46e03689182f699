import type { Contract } from '../versions/index.ts'
import type { KeeperCalls, KeeperStreams } from './contract.ts'

export type KeeperParams = {
  [Method in keyof KeeperCalls]: Parameters<KeeperCalls[Method]>[0]
} & KeeperStreams

/** Version 2 has `hello` say the keeper's release. */
export const keeperContract: Contract<KeeperParams> = {
  process: 'keeper',
  version: 2,
  since: {
    hello: 1,
    list: 1,
    find: 1,
    create: 1,
    destroy: 1,
    awaitEnd: 1,
    setHostname: 1,
    setRelays: 1,
    isListening: 1,
    listPorts: 1,
    awaitActivity: 1,
    startJob: 1,
    awaitJob: 1,
    dropJob: 1,
    checkLimits: 1,
    findHits: 1,
    awaitHits: 1,
    measure: 1,
    listTerminals: 1,
    closeTerminal: 1,
    writeLog: 1,
    spawn: 1,
    attachTerminal: 1,
    readLog: 1,
  },
}
