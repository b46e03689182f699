import { existsSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path'
import { ColonyError } from '#proto'
import { askFinder } from '../../contracts/agent-daemon/index.ts'
import { isWithin, layoutOf, type Environment } from '../../shared/system/index.ts'
import type { Records } from '../records.ts'

/** The colony that a client's `working_dir` is in, and that folder as the colony spells it. */
export async function findColonyAt(
  given: string,
  records: Records,
  { home, userHome }: Environment,
) {
  const { workspacesDir, finderSocket } = layoutOf(home)
  const path = given.replace(/^~(?=\/|$)/, () => userHome)
  if (!isAbsolute(path)) {
    throw new ColonyError(
      'invalid_request',
      `${given} is relative, and only the client knows to what.`,
      {
        hint: 'Pass an absolute path as working_dir.',
      },
    )
  }
  const real = realPathOf(resolve(path))
  const realRoot = realPathOf(workspacesDir)
  const workingDir = isWithin(real, realRoot) ? join(workspacesDir, relative(realRoot, real)) : real

  const answer = await askFinder(finderSocket, workingDir)
  const isDown = answer === undefined
  const colonyId = isDown
    ? records.colonies().findLast(({ workspace }) => isWithin(workingDir, workspace))?.id
    : answer
  if (!colonyId) {
    throw new ColonyError('not_found', `${given} is not in a colony's workspace.`, {
      hint: isDown
        ? 'The supervisor is down and may know better. Start it: colony up'
        : 'Make a colony with colony spawn, and pass the workspace that colony show NAME gives.',
    })
  }
  if (!statSync(workingDir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new ColonyError('not_found', `${given} is not a folder.`)
  }
  return { colonyId, workingDir }
}

/** As far as it exists: a removed colony's workspace is gone. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path))
}
