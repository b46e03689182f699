import { basename } from 'node:path'
import { ColonyError, type Note } from '#proto'
import type { StateDb } from '../state/index.ts'

type Row = Omit<Note, 'project'>

const columns =
  'id, repo, text, colony, colony_id AS colonyId, entry_id AS entryId, created_at AS createdAt'

export function saveNote(db: StateDb, note: Omit<Row, 'id'>): Note {
  const { repo, text, colony, colonyId, entryId, createdAt } = note
  let id = 0
  db.commit(null, () => {
    const insert = db.sql('INSERT INTO notes VALUES (NULL, ?, ?, ?, ?, ?, ?)')
    id = Number(insert.run(repo, text, colony, colonyId, entryId, createdAt).lastInsertRowid)
  })
  return noteOf({ id, ...note })
}

/** Newest first. A project is given by its name or its repository, and a note has every word. */
export function findNotes(db: StateDb, filter: { project?: string; text?: string }): Note[] {
  const words = filter.text?.toLowerCase().split(/\s+/) ?? []
  const rows = db.sql(`SELECT ${columns} FROM notes ORDER BY id DESC`).all() as Row[]
  return rows
    .map(noteOf)
    .filter(({ project, repo }) => [undefined, project, repo].includes(filter.project))
    .filter(({ text }) => words.every((word) => text.toLowerCase().includes(word)))
}

export function deleteNote(db: StateDb, id: number): Note {
  const row = db.sql(`SELECT ${columns} FROM notes WHERE id = ?`).get(id) as Row | undefined
  if (!row) {
    throw new ColonyError('not_found', `There is no note ${id}.`, {
      hint: 'See them all with: colony notes',
    })
  }
  db.commit(null, () => void db.sql('DELETE FROM notes WHERE id = ?').run(id))
  return noteOf(row)
}

/** For a checkout that has moved. */
export function moveNotes(db: StateDb, from: string, repo: string): void {
  db.commit(null, () => void db.sql('UPDATE notes SET repo = ? WHERE repo = ?').run(repo, from))
}

function noteOf(row: Row): Note {
  return { ...row, project: basename(row.repo) }
}
