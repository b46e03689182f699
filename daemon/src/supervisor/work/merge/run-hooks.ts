import type { HookFile, Hooks } from '../checkout/hooks.ts'
import type { Shell } from './check-commands.ts'

const messageFile = '.git/COMMIT_EDITMSG'
const fileHooks = ['pre-commit', 'pre-merge-commit']
export const messageHooks = ['prepare-commit-msg', 'commit-msg']

/** Runs a command as the named step, and throws if it fails. */
export type RunStep = (step: string, argv: string[]) => Promise<void>

/**
 * Runs the hooks as `git commit` would: those for files once, on all that is staged, and those for
 * messages on each. Gives the messages as the hooks left them.
 */
export async function runHooks(
  { dir, names, files }: Hooks,
  { messages, endsInMerge }: { messages: string[]; endsInMerge: boolean },
  { shell, runStep }: { shell: Shell; runStep: RunStep },
): Promise<string[]> {
  for (const file of files) await install(shell, file)
  const run = async (name: string, args: string[]) => {
    if (!names.includes(name)) return
    const git = ['env', 'GIT_INDEX_FILE=.git/index', 'GIT_EDITOR=:', 'git']
    await runStep(name, [...git, '-c', `core.hooksPath=${dir}`, 'hook', 'run', name, '--', ...args])
  }
  for (const name of fileHooks) await run(name, [])
  if (!names.some((name) => messageHooks.includes(name))) return messages

  const edited = []
  for (const [at, message] of messages.entries()) {
    await shell('cat > "$1"', [messageFile], `${message.trim()}\n`)
    const source = endsInMerge && at === messages.length - 1 ? 'merge' : 'message'
    await run('prepare-commit-msg', [messageFile, source])
    await run('commit-msg', [messageFile])
    edited.push((await shell('git stripspace < "$1"', [messageFile])) || message)
  }
  return edited
}

/** Written from inside, since the colony's files may hold links that lead anywhere. */
async function install(shell: Shell, { path, source, content }: HookFile): Promise<void> {
  const prepare = `mkdir -p -- "$(dirname -- "$1")"; rm -f -- "$1"; printf '/%s\\n' "$1" >> .git/info/exclude`
  const write = content === null ? 'ln -s -- "$2" "$1"' : 'base64 -d > "$1"; chmod +x -- "$1"'

  await shell(`${prepare}; ${write}`, [path, source], content?.toString('base64'))
}
