import { constants } from 'node:fs'
import { appendFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { placesOf } from '../store/index.ts'
import { readBytes, staysWithin } from './project-files.ts'

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK, O_WRONLY } = constants
const ownExcludes = '.git/info/exclude'

/** Keeps what an install or a copy leaves out of diffs and of `git status`, whatever `.gitignore` says. */
export async function excludeFromDiffs(workspace: Workspace, patterns: string[]): Promise<void> {
  await addLines(placesOf(workspace).excludes, patterns)
  if (!(await staysWithin(workspace.path, ownExcludes))) return
  // The workspace's own .git is the agent's, who may have removed it.
  await addLines(join(workspace.path, ownExcludes), patterns).catch(() => undefined)
}

/** The pattern that names this path and no other. */
export function exactPattern(path: string): string {
  return `/${path.replace(/[\\*?[ ]/g, '\\$&')}`
}

async function addLines(path: string, lines: string[]): Promise<void> {
  const present = (await readBytes(path))?.toString().split('\n') ?? []
  const missing = lines.filter((line) => !present.includes(line))
  if (missing.length === 0) return
  const flag = O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_WRONLY
  await appendFile(path, `\n${missing.join('\n')}\n`, { flag })
}
