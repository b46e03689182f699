import type { SyncConflict } from '#proto'

/** Asks an agent to resolve what a sync has left in its files. */
export function conflictPrompt(target: string, tip: string, conflicts: SyncConflict[]): string {
  return [
    `Your work has been rebased on ${target}, which had moved. These files are in conflict:`,
    '',
    ...conflicts.map(({ path, description }) => `- ${JSON.stringify(path)}: ${description}`),
    '',
    `Resolve each so that both the changes of ${target} and yours are kept, and remove every`,
    `conflict marker. "git show ${tip.slice(0, 12)}:PATH" prints the version of a file that ${target} has.`,
    'No git rebase or merge is under way, so editing the files is enough. Then run the tests.',
  ].join('\n')
}
