import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const target = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-unknown-linux-musl`

/** npm's launcher would need Node in the colony, and stay in memory. Its binary needs neither. */
export function codexBinaryOf(found: string): { program: string; root: string } | undefined {
  const root = found.endsWith('.js') ? vendorDirOf(found) : dirname(dirname(found))
  // Beside the binary are ripgrep and the helpers that it starts.
  if (!existsSync(join(root, 'codex-package.json'))) return undefined
  return { program: join(root, 'bin/codex'), root }
}

function vendorDirOf(launcher: string): string {
  const manifest = `@openai/codex-linux-${process.arch}/package.json`
  try {
    return join(createRequire(launcher).resolve(manifest), '../vendor', target)
  } catch {
    return join(launcher, '../../vendor', target)
  }
}
