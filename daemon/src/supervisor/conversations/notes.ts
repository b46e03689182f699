import { basename } from 'node:path'
import { ColonyError, type Note } from '#proto'
import type { Store } from '../state/index.ts'

type Row = Omit<Note, 'project'>

const columns =
  'id, repo, text, colony, colony_id AS colonyId, entry_id AS entryId, created_at AS createdAt'

export function saveNote(store: Store, note: Omit<Row, 'id' | 'createdAt'>): Note {
  const { repo, text, colony, colonyId, entryId } = note
  const createdAt = new Date().toISOString()
  let id = 0
  store.commit(null, () => {
    const insert = store.sql('INSERT INTO notes VALUES (NULL, ?, ?, ?, ?, ?, ?)')
    id = Number(insert.run(repo, text, colony, colonyId, entryId, createdAt).lastInsertRowid)
  })
  return noteOf({ id, ...note, createdAt })
}

/** Newest first. A project is given by its name or its repository, and a note has every word. */
export function findNotes(store: Store, filter: { project?: string; text?: string }): Note[] {
  const words = filter.text?.toLowerCase().split(/\s+/) ?? []
  const rows = store.sql(`SELECT ${columns} FROM notes ORDER BY id DESC`).all() as Row[]
  return rows
    .map(noteOf)
    .filter(({ project, repo }) => [undefined, project, repo].includes(filter.project))
    .filter(({ text }) => words.every((word) => text.toLowerCase().includes(word)))
}

export function deleteNote(store: Store, id: number): Note {
  const row = store.sql(`SELECT ${columns} FROM notes WHERE id = ?`).get(id) as Row | undefined
  if (!row) {
    throw new ColonyError('not_found', `There is no note ${id}.`, {
      hint: 'See them all with: colony notes',
    })
  }
  store.commit(null, () => void store.sql('DELETE FROM notes WHERE id = ?').run(id))
  return noteOf(row)
}

function noteOf(row: Row): Note {
  return { ...row, project: basename(row.repo) }
}
