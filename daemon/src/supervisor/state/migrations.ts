/** The supervisor's database. Add to the end; a released migration never changes. */
export const migrations = [
  `CREATE TABLE colonies (
     id TEXT PRIMARY KEY,
     name TEXT NOT NULL,
     removed_at TEXT,
     record TEXT NOT NULL
   ) STRICT;
   CREATE UNIQUE INDEX colonies_by_name ON colonies (name) WHERE removed_at IS NULL;

   CREATE TABLE requests (
     id TEXT PRIMARY KEY,
     request TEXT NOT NULL
   ) STRICT;

   CREATE TABLE events (
     sequence INTEGER PRIMARY KEY AUTOINCREMENT,
     at TEXT NOT NULL,
     change TEXT NOT NULL
   ) STRICT;

   CREATE TABLE settings (
     key TEXT PRIMARY KEY,
     value ANY NOT NULL
   ) STRICT;`,
  `CREATE TABLE spares (
     id TEXT PRIMARY KEY,
     record TEXT NOT NULL
   ) STRICT;`,
  `CREATE TABLE runtime_versions (
     program TEXT PRIMARY KEY,
     answer TEXT NOT NULL
   ) STRICT;`,
  `CREATE TABLE uptimes (
     colony_id TEXT NOT NULL,
     name TEXT NOT NULL,
     repo TEXT NOT NULL,
     agent TEXT NOT NULL,
     from_ms INTEGER NOT NULL,
     until_ms INTEGER NOT NULL,
     is_up INTEGER NOT NULL
   ) STRICT;
   CREATE UNIQUE INDEX open_uptimes ON uptimes (colony_id) WHERE is_up;
   UPDATE colonies SET record = json_set(record, '$.agent.unseen', NULL);`,
  `CREATE TABLE notes (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     repo TEXT NOT NULL,
     text TEXT NOT NULL,
     colony TEXT NOT NULL,
     colony_id TEXT NOT NULL,
     entry_id INTEGER NOT NULL,
     created_at TEXT NOT NULL
   ) STRICT;`,
  `CREATE TABLE comments (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     colony_id TEXT NOT NULL REFERENCES colonies ON DELETE CASCADE,
     path TEXT NOT NULL,
     side TEXT NOT NULL,
     line INTEGER NOT NULL,
     quote TEXT NOT NULL,
     text TEXT NOT NULL,
     created_at TEXT NOT NULL
   ) STRICT;

   CREATE TABLE pushes (
     colony_id TEXT NOT NULL REFERENCES colonies ON DELETE CASCADE,
     remote TEXT NOT NULL,
     branch TEXT NOT NULL,
     base TEXT NOT NULL,
     tree TEXT NOT NULL,
     UNIQUE (colony_id, remote, branch)
   ) STRICT;`,
  `CREATE TABLE broods (
     id TEXT PRIMARY KEY,
     brood TEXT NOT NULL
   ) STRICT;

   CREATE TABLE brood_tasks (
     brood_id TEXT NOT NULL,
     position INTEGER NOT NULL,
     task TEXT NOT NULL,
     PRIMARY KEY (brood_id, position)
   ) STRICT;`,
  `CREATE TABLE users (
     name TEXT PRIMARY KEY,
     user TEXT NOT NULL
   ) STRICT;

   CREATE TABLE credentials (
     id TEXT PRIMARY KEY,
     hash TEXT NOT NULL UNIQUE,
     credential TEXT NOT NULL
   ) STRICT;

   CREATE TABLE audit (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     entry TEXT NOT NULL
   ) STRICT;`,
  `CREATE TABLE idempotency_keys (
     slot TEXT PRIMARY KEY,
     fingerprint TEXT NOT NULL,
     made_id TEXT NOT NULL,
     at_ms INTEGER NOT NULL
   ) STRICT;`,
  `CREATE TABLE webhooks (
     id TEXT PRIMARY KEY,
     webhook TEXT NOT NULL
   ) STRICT;

   CREATE TABLE deliveries (
     webhook_id TEXT NOT NULL REFERENCES webhooks ON DELETE CASCADE,
     sequence INTEGER NOT NULL,
     event TEXT NOT NULL,
     PRIMARY KEY (webhook_id, sequence)
   ) STRICT;`,
  `UPDATE colonies
   SET record = json_remove(
     json_set(record, '$.config.importedFrom', record -> '$.config.rivals'),
     '$.config.rivals'
   )
   WHERE record -> '$.config.rivals' IS NOT NULL;

   UPDATE spares
   SET record = json_remove(
     json_set(record, '$.config.importedFrom', record -> '$.config.rivals'),
     '$.config.rivals'
   )
   WHERE record -> '$.config.rivals' IS NOT NULL;`,
]

export const schemaVersion = migrations.length
