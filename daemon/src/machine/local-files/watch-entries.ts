import { watch, type FSWatcher } from 'node:fs'

/**
 * Notices a file that comes to or goes from one of these folders, and an edited `.gitignore`. To
 * look at each folder again would take longer than a whole spawn, in a large project.
 */
export function watchEntries(folders: string[]) {
  let watchers: FSWatcher[] | undefined = []
  const close = () => {
    for (const watcher of watchers ?? []) watcher.close()
    watchers = undefined
  }
  const onEvent = (event: string, name: string | null) => {
    if (event === 'rename' || name === '.gitignore') close()
  }
  try {
    for (const folder of folders) watchers.push(watch(folder, onEvent).on('error', close))
  } catch {
    // Out of inotify watches, or a folder has gone.
    close()
  }
  return { isCurrent: () => watchers !== undefined, close }
}
