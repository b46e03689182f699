// Usage: node scripts/bootstrap.js [--no-install] SCRIPT [ARG…]
// Runs one of this folder's TypeScript files, starting from nothing but Node 20 and a fresh clone.
// It installs Node 24 and the npm packages if they are missing. With --no-install it fails instead.
import { fileURLToPath } from 'node:url'
import { fail, requireLinux } from '../bin/fail.js'
import { handOver } from '../bin/hand-over.js'
import { findModernNode, requireModernNode } from '../bin/modern-node.js'
import { installPackages, matchesLockfile } from './packages.js'

const checkout = fileURLToPath(new URL('..', import.meta.url))
const mayInstall = process.argv[2] !== '--no-install'

requireLinux()
const node = mayInstall ? await install() : requireInstalled()
handOver(node, ['--disable-warning=ExperimentalWarning', ...process.argv.slice(mayInstall ? 2 : 3)])

async function install() {
  const node = requireModernNode()
  await installPackages(checkout, node)
  return node
}

function requireInstalled() {
  const hint = 'Run: npm run setup'
  const node = findModernNode() ?? fail('This needs Node 24, which is not installed.', hint)
  if (matchesLockfile(checkout)) return node
  return fail('The npm packages are missing, or differ from package-lock.json.', hint)
}
