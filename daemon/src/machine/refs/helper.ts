import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import type { Workspace } from '../../contracts/machine/index.ts'
import { serveSocket } from '../../shared/system/index.ts'
import { placesOf } from '../store/index.ts'
import { writeNote } from './notes.ts'
import type { Setting } from './rules/settings.ts'

const socketName = 'remotes.sock'
const scriptName = 'git-remote-colony.cjs'

// It passes lines between git and the socket. A line from the socket that starts with ! is for the
// user, and ends the run. A socket that is there but closed belongs to a supervisor that restarts.
const script = `
const { connect } = require('node:net')
const { createInterface } = require('node:readline')
const deadline = Date.now() + 20000
let isDone = false
function fail(text) {
  process.stderr.write(text + '\\n')
  process.exit(128)
}
function open() {
  const socket = connect('${socketName}')
  socket.once('error', ({ code }) => {
    if (code === 'ENOENT' || Date.now() > deadline)
      fail('error: Git reaches remotes through Colony, which is not serving this colony.\\nhint: On the host, run colony up, and colony start if the colony is stopped.')
    setTimeout(open, 100)
  })
  socket.once('connect', () => {
    socket.removeAllListeners('error').on('error', () => {})
    socket.write(JSON.stringify(process.argv.slice(2)) + '\\n')
    process.stdin.on('end', () => process.exit()).pipe(socket)
    createInterface(socket).on('error', () => {}).on('line', (line) => {
      if (line.startsWith('!')) fail(JSON.parse(line.slice(1)))
      else if (line === '.') isDone = true
      else process.stdout.write(line + '\\n')
    })
    socket.on('close', () => isDone ? process.exit() : fail('error: Colony stopped before it answered.\\nhint: Try again.'))
  })
}
process.chdir(__dirname)
open()
`

/**
 * Git runs `git remote-colony` for a remote whose `vcs` is `colony`. An alias answers to that
 * whatever a login shell does to `PATH`.
 */
export function helperSettings(workspace: Workspace): Setting[] {
  const quote = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`
  const command = [process.execPath, join(placesOf(workspace).dir, scriptName)].map(quote).join(' ')
  return [
    ['alias.remote-colony', Buffer.from(`!NODE_OPTIONS= ${command}`).toString('latin1')],
    // Otherwise git would refuse a plain `git push` for reasons that do not say what to do.
    ['push.default', 'current'],
  ]
}

/** Puts the helper and its socket in the store, which every colony sees. Gives the way to stop. */
export function serveHelper(
  workspace: Workspace,
  serve: (connection: Duplex) => Promise<void>,
  warn: (error: unknown) => void,
): () => void {
  const { dir } = placesOf(workspace)
  writeNote(join(dir, scriptName), script)
  return serveSocket(dir, socketName, serve, warn)
}
