import { readFile } from 'node:fs/promises'
import { toolFailure } from '../../../shared/git/index.ts'
import { runInside, type Colony } from '../../colonies/index.ts'
import type { HookFile, Hooks } from './find-hooks.ts'

const messageFile = '.git/COMMIT_EDITMSG'
const fileHooks = ['pre-commit', 'pre-merge-commit']
export const messageHooks = ['prepare-commit-msg', 'commit-msg']

/** Runs a command in the trial as the named step, and throws if it fails. */
export type RunStep = (step: string, argv: string[]) => Promise<void>

/**
 * Runs the hooks as `git commit` would: those for files once, on all that is staged, and those for
 * messages on each. Gives the messages as the hooks left them.
 */
export async function runHooks(
  trial: Colony,
  { dir, names, files }: Hooks,
  { messages, endsInMerge }: { messages: string[]; endsInMerge: boolean },
  runStep: RunStep,
): Promise<string[]> {
  for (const file of files) await install(trial, file)
  const run = async (name: string, args: string[]) => {
    if (!names.includes(name)) return
    const git = ['env', 'GIT_INDEX_FILE=.git/index', 'GIT_EDITOR=:', 'git']
    await runStep(name, [...git, '-c', `core.hooksPath=${dir}`, 'hook', 'run', name, '--', ...args])
  }
  for (const name of fileHooks) await run(name, [])
  if (!names.some((name) => messageHooks.includes(name))) return messages

  const edited = []
  for (const [at, message] of messages.entries()) {
    await shell(trial, 'cat > "$1"', [messageFile], `${message.trim()}\n`)
    const source = endsInMerge && at === messages.length - 1 ? 'merge' : 'message'
    await run('prepare-commit-msg', [messageFile, source])
    await run('commit-msg', [messageFile])
    edited.push((await shell(trial, 'git stripspace < "$1"', [messageFile])) || message)
  }
  return edited
}

/** Written from inside, since the colony's files may hold links that lead anywhere. */
async function install(trial: Colony, { path, source, isLink }: HookFile): Promise<void> {
  const prepare = `mkdir -p -- "$(dirname -- "$1")"; rm -f -- "$1"; printf '/%s\\n' "$1" >> .git/info/exclude`
  const write = isLink ? 'ln -s -- "$2" "$1"' : 'base64 -d > "$1"; chmod +x -- "$1"'
  const content = isLink ? '' : await readFile(source, 'base64')
  await shell(trial, `${prepare}; ${write}`, [path, source], content)
}

export async function shell(trial: Colony, script: string, args: string[] = [], stdin = '') {
  const result = await runInside(trial, ['sh', '-ec', script, 'sh', ...args], { stdin })
  if (result.exitCode !== 0) throw toolFailure('git', result.stderr)
  return result.stdout
}
