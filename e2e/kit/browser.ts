import { chromium, type Browser } from 'playwright-core'
import { findProgram, readEnvironment, searchPath } from '../../daemon/src/shared/system/index.ts'
import type { Machine } from './machine.ts'

/**
 * A headless Chromium in the test machine's network, so start that first. It finds `colony.local`
 * as after `setup-dns.sh`, and no name but Colony's and localhost.
 */
export function startBrowser(machine: Machine): Promise<Browser> {
  const executablePath = findProgram('chromium', searchPath(readEnvironment()))
  if (!executablePath) throw new Error('Chromium is missing. Install it with: npm test')
  const known = ['*colony.local', '*localhost', '127.0.0.1'].map((name) => `MAP ${name} 127.0.0.1`)
  return chromium.launch({
    executablePath,
    env: { PATH: '/usr/bin:/bin', HOME: `${machine.dir}/browser` },
    args: [`--host-resolver-rules=${[...known, 'MAP * ~NOTFOUND'].join(',')}`],
  })
}
