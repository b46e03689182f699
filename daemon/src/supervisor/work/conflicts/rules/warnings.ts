import type { Warning } from '#proto'

export const outOfWatches = (name: string): Warning => ({
  message: `There are too few inotify watches for ${name}, so its changes and conflicts are only updated by colony conflicts and after each turn.`,
  hint: 'Remove some colonies, or raise the limit: sudo sysctl fs.inotify.max_user_watches=1048576',
})

export const unreadable = (name: string, cause: string): Warning => ({
  message: `The changes and conflicts of ${name} may be out of date. ${cause}`,
  hint: `To look again: colony conflicts ${name}`,
})
