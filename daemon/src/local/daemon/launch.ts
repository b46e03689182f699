import { spawn, type ChildProcess } from 'node:child_process'
import { closeSync, openSync } from 'node:fs'
import { join } from 'node:path'
import { ColonyError } from '#proto/errors'
import { requireModernNode } from '../../../../bin/modern-node.js'
import {
  daemonArguments,
  layoutOf,
  prepareHome,
  type Environment,
  type Report,
} from '../../shared/system/index.ts'

/** Starts a supervisor. Gives nothing when another one holds the home. */
export async function launchSupervisor(
  environment: Environment,
): Promise<{ child: ChildProcess; notices: string[] } | undefined> {
  const layout = layoutOf(environment.home)
  prepareHome(layout)
  const outputPath = join(layout.logsDir, 'supervisor.out')
  const output = openSync(outputPath, 'a')
  const child = spawn(requireModernNode(), daemonArguments('supervisor'), {
    // Relative paths would mean something else from the supervisor's own folder.
    env: { ...environment.variables, COLONY_HOME: layout.home, COLONY_TOOLS: environment.toolsDir },
    cwd: '/',
    detached: true,
    stdio: ['ignore', output, output, 'ipc'],
  })
  closeSync(output)
  const report = await new Promise<Report | undefined>((resolve, reject) => {
    child.once('message', (message) => resolve(message as Report))
    child.once('disconnect', () => resolve(undefined))
    child.once('error', reject)
  })
  if (child.connected) child.disconnect()
  child.unref()
  if (!report) {
    throw new ColonyError('unavailable', 'The supervisor ended while it was starting.', {
      hint: `See why in ${outputPath}`,
    })
  }
  if (report.type === 'failed') throw ColonyError.fromBody(report.error)
  return report.type === 'ready' ? { child, notices: report.notices } : undefined
}
