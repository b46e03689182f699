import { isReadOnly } from '#proto'
import { stillMatches } from '../../access/index.ts'
import { deleteNote, findNotes } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function noteHandlers({ context: { store }, secrets }: Daemon) {
  return {
    async notes(filter, { identity }) {
      const notes = findNotes(store, filter)
      if (!isReadOnly(identity)) return notes
      const censor = await secrets.censor()
      return notes.filter(({ text }) => stillMatches(text, filter.text ?? '', censor))
    },
    deleteNote: ({ id }) => deleteNote(store, id),
  } satisfies Partial<Handlers>
}
