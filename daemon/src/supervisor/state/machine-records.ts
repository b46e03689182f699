import type { MachineRecords, Workspace } from '../../contracts/machine/index.ts'
import type { StateDb } from './state-db.ts'

/** Keeps what the supervisor's own machine needs kept, in the supervisor's database. */
export function machineRecordsIn(db: StateDb): Omit<MachineRecords, 'lineageOf'> {
  return {
    spares: {
      list: () =>
        db
          .sql(`SELECT record -> 'workspace' AS workspace FROM spares`)
          .all()
          .map((row) => JSON.parse(String(row.workspace)) as Workspace),
      add: (workspace) =>
        void db
          .sql('INSERT INTO spares VALUES (?, ?)')
          .run(workspace.id, JSON.stringify({ workspace })),
      markReady: (id, ip) =>
        void db
          .sql(`UPDATE spares SET record = json_set(record, '$.ip', ?) WHERE id = ?`)
          .run(ip, id),
      forget: (id) => void db.sql('DELETE FROM spares WHERE id = ?').run(id),
    },
    versions: {
      get: (program) =>
        db.sql('SELECT answer FROM runtime_versions WHERE program = ?').get(program)?.answer as
          string | undefined,
      set: (program, answer) =>
        void db.sql('INSERT OR REPLACE INTO runtime_versions VALUES (?, ?)').run(program, answer),
    },
  }
}
