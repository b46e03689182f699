import { isReadOnly } from '#proto'
import { stillMatches } from '../../access/index.ts'
import { deleteNote, findNotes } from '../../conversations/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function noteHandlers({ db, secrets }: Pick<Daemon, 'db' | 'secrets'>) {
  return {
    async notes(filter, { identity }) {
      const notes = findNotes(db, filter)
      if (!isReadOnly(identity)) return notes
      const censor = await secrets.censor()
      return notes.filter(({ text }) => stillMatches(text, filter.text ?? '', censor))
    },
    deleteNote: ({ id }) => deleteNote(db, id),
  } satisfies Partial<Handlers>
}
