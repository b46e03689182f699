// Every page in one step, under one read lock: a copy in several would start again at each write.
const script = `
const fs = require('node:fs')
const { DatabaseSync, backup } = require('node:sqlite')
function isDatabase(path) {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isFile()) return false
  const [file, header] = [fs.openSync(path), Buffer.alloc(16)]
  fs.readSync(file, header)
  fs.closeSync(file)
  return header.toString() === 'SQLite format 3\\0'
}
async function copyAll() {
  for (const [from, to] of JSON.parse(fs.readFileSync(0, 'utf8'))) {
    if (!isDatabase(from)) continue
    for (const suffix of ['', '-wal', '-shm', '-journal']) fs.rmSync(to + suffix, { force: true })
    const database = new DatabaseSync(from, { timeout: 30000 })
    database.exec('BEGIN; SELECT count(*) FROM sqlite_schema')
    await backup(database, to, { rate: 2 ** 31 - 1 })
    database.close()
  }
}
copyAll().catch((error) => {
  console.error('SQLite: ' + error.message)
  process.exit(1)
})`

/** Copies those of these files that are SQLite databases, whoever is writing. To be run inside. */
export function copySqlite(pairs: [from: string, to: string][]) {
  return {
    argv: [process.execPath, '--no-warnings', '--eval', script],
    stdin: JSON.stringify(pairs),
  }
}
