// Usage: npm run pictures
// Makes the pictures in docs/ anew, in a test machine. `npm test` installs all that it needs.
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../daemon/src/shared/system/index.ts'
import { openDashboard } from '../e2e/kit/dashboard.ts'
import { TerminalWindow } from '../e2e/kit/terminal.ts'
import { until } from '../e2e/kit/until.ts'
import { startWorld } from '../e2e/kit/world.ts'
import { setScene } from './pictures/scene.ts'

// A test machine has namespaces, for which an ordinary user needs a user namespace.
if (process.getuid?.() !== 0) {
  const again = ['--map-root-user', process.execPath, import.meta.filename]
  process.exit(spawnSync('unshare', again, { stdio: 'inherit' }).status ?? 1)
}

await using world = await startWorld()
await using model = await world.withClaude()
await world.colony('up')
await setScene(world, model)

const tui = new TerminalWindow(world, world.colonyCommand, { cols: 120, rows: 26 })
await until('the TUI lists the colonies', () => tui.text().includes('add-search'))
tui.type('G')
await until('the TUI shows the conversation', () => tui.text().includes('search box'))
const tuiPage = join(packageRoot, 'docs/tui.md')
writeFileSync(
  tuiPage,
  readFileSync(tuiPage, 'utf8').replace(/(?<=```text\n).*?(?=```)/s, () => `${tui.text()}\n`),
)

await using dashboard = await openDashboard(world)
const { page, url } = dashboard
await page.emulateMedia({ colorScheme: 'dark' })
await page.setViewportSize({ width: 1400, height: 800 })
await page.goto(`${url}/colonies/add-search`)
await page.getByRole('button', { name: 'Approve' }).first().waitFor()
await page.frameLocator('iframe').getByText('Cold brew').waitFor()
await page.screenshot({ path: join(packageRoot, 'docs/dashboard.png') })
