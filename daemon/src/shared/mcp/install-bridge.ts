import { constants, copyFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../system/index.ts'

/** In a colony's agent state folder. */
export const toolSocketName = 'mcp.sock'
const bridgeName = 'mcp-bridge.cjs'

/**
 * Copies the bridge into a colony's agent state, since `dist/` may be hidden there or covered by
 * the workspace. Gives the command that runs it inside.
 */
export function installBridge(stateDir: { onHost: string; inside: string }) {
  // The agent can write this folder, so nothing in it is written through.
  const draft = join(stateDir.onHost, `${bridgeName}.draft`)
  rmSync(draft, { recursive: true, force: true })
  copyFileSync(join(packageRoot, 'dist', bridgeName), draft, constants.COPYFILE_EXCL)
  renameSync(draft, join(stateDir.onHost, bridgeName))
  const args = [bridgeName, toolSocketName].map((name) => join(stateDir.inside, name))
  return { command: process.execPath, args, env: {} }
}
