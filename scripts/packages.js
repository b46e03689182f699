import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fail } from '../bin/fail.js'

/** @typedef {Record<string, { version?: string, integrity?: string, optional?: boolean }>} Packages */

/**
 * Gives a folder the npm packages of its lockfile, unless it has them.
 * @param {string} dir
 * @param {string} node The Node that they are for.
 */
export async function installPackages(dir, node) {
  if (matchesLockfile(dir)) return
  console.error(`Installing the npm packages of ${relative('.', join(dir, 'package-lock.json'))}`)
  const quiet = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error']
  // `npm install --global GIT_URL` hands its settings on to the build.
  const here = ['--global=false', '--location=project', '--dry-run=false']
  const npm = spawn(
    'npm',
    ['ci', '--ignore-scripts', '--include=dev', '--include=optional', ...here, ...quiet],
    {
      cwd: dir,
      stdio: ['ignore', process.stderr, 'inherit'],
      // Under an older Node, npm silently leaves out optional packages that want a newer one.
      env: { ...process.env, PATH: `${dirname(node)}:${process.env.PATH ?? ''}` },
    },
  )
  await once(npm, 'exit')
  if (npm.exitCode !== 0) fail('npm ci failed.', 'Fix what npm reports above, then run this again.')
}

/**
 * Whether node_modules holds what package-lock.json asks for. The stamp is npm's own record, which
 * it writes last: an interrupted install has none, and `npm install NAME` keeps it true.
 * @param {string} checkout
 */
export function matchesLockfile(checkout) {
  const locked = readPackages(join(checkout, 'package-lock.json'))
  const installed = readPackages(join(checkout, 'node_modules/.package-lock.json'))
  if (!locked || !installed) return false
  return Object.keys({ ...locked, ...installed }).every((path) => {
    const [wanted, found] = [locked[path], installed[path]]
    if (!found) return path === '' || wanted?.optional
    return found.version === wanted?.version && found.integrity === wanted?.integrity
  })
}

/** @param {string} path */
function readPackages(path) {
  try {
    /** @type {unknown} */
    const lockfile = JSON.parse(readFileSync(path, 'utf8'))
    return /** @type {{ packages?: Packages }} */ (lockfile).packages
  } catch {
    return undefined
  }
}
