// What the `colony` command may use of the daemon: the things that need no running one.
export { LocalDaemon } from './local/daemon/index.ts'
export {
  layoutOf,
  packageRoot,
  readEnvironment,
  version,
  type Environment,
} from './shared/system/index.ts'

// These are loaded only by the commands that use them, so that the others start quickly.
export const loadConfig = () => import('./shared/config/index.ts')
export const loadDoctor = () => import('./local/doctor/index.ts')
export const loadMcp = () => import('./shared/mcp/index.ts')
export const loadSetup = () => import('./local/setup/index.ts')
