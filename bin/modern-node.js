import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fail } from './fail.js'

const major = 24

/** The path of a Node that can run Colony: this one, or a private one that is fetched once. */
export function requireModernNode() {
  const found = findModernNode()
  if (found) return found
  const node = privateNode()
  console.error(`Fetching Node ${major} into ${dirname(node)} (your own Node stays as it is)`)
  try {
    fetchNode(node)
  } catch (error) {
    fail(
      `Node ${major} could not be fetched. ${error instanceof Error ? error.message.trim() : ''}`,
      `Check that npm reaches its registry and that COLONY_TOOLS is writable, or install Node ${major} yourself.`,
    )
  }
  return node
}

/** Like `requireModernNode`, but it fetches nothing. */
export function findModernNode() {
  if (parseInt(process.versions.node) >= major) return process.execPath
  return fs.existsSync(privateNode()) ? privateNode() : undefined
}

function privateNode() {
  return join(toolsDir(), 'bin/node')
}

/** Agrees with `readEnvironment`, which Node 20 cannot load. */
function toolsDir() {
  const userHome = process.env.HOME?.trim() || homedir()
  return resolve(process.env.COLONY_TOOLS?.trim() || join(userHome, '.local/share/colony/tools'))
}

/**
 * The program appears by one rename, so a second or interrupted fetch never leaves half of it.
 * @param {string} target
 */
function fetchNode(target) {
  fs.mkdirSync(dirname(target), { recursive: true })
  const scratchDir = fs.mkdtempSync(join(tmpdir(), 'colony-node-'))
  const partial = `${target}.${process.pid}.partial`
  /** @type {(program: string, ...args: string[]) => unknown} */
  const run = (program, ...args) => execFileSync(program, args, { cwd: scratchDir, stdio: 'pipe' })
  try {
    // Through npm, so that the user's registry, proxy and checksums all apply.
    run('npm', 'pack', `node-linux-${process.arch}@${major}`, '--loglevel=error')
    const [tarball = ''] = fs.readdirSync(scratchDir)
    run('tar', '--no-same-owner', '-xzf', tarball, 'package/bin/node')
    fs.copyFileSync(join(scratchDir, 'package/bin/node'), partial)
    fs.chmodSync(partial, 0o755)
    run(partial, '--version')
    fs.renameSync(partial, target)
  } finally {
    fs.rmSync(scratchDir, { recursive: true, force: true })
    fs.rmSync(partial, { force: true })
  }
}
