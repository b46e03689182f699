import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { AxeResults } from 'axe-core'
import type { Page } from 'playwright-core'
import { onTestFailed } from 'vitest'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { startBrowser } from './browser.ts'
import type { World } from './world.ts'

const laptop = { width: 1440, height: 900 }
const looks = [
  { name: 'dark', viewport: laptop, colorScheme: 'dark' },
  { name: 'phone', viewport: { width: 390, height: 800 }, colorScheme: 'light' },
  { name: 'light', viewport: laptop, colorScheme: 'light' },
] as const

/** Chromium on the dashboard, signed in by the link that `colony dashboard` prints. */
export async function openDashboard(world: World) {
  const link = await world.colony('dashboard')
  const browser = await startBrowser(world)
  const page = await (await browser.newContext({ viewport: laptop })).newPage()
  page.setDefaultTimeout(60_000)
  const errors: string[] = []
  page.on('pageerror', ({ message }) => errors.push(message))
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) errors.push(message.text())
  })
  await page.goto(link)

  return {
    page,
    url: new URL(link).origin,
    /** What axe finds on the page in both themes, and every error that a script has thrown. */
    async violations(): Promise<string[]> {
      const found = [...errors]
      for (const colorScheme of ['dark', 'light'] as const) {
        await page.emulateMedia({ colorScheme })
        found.push(...(await runAxe(page)))
      }
      return found
    },
    /** For people to look at. It does nothing unless `COLONY_SCREENSHOTS` names a folder. */
    async screenshots(what: string): Promise<void> {
      const dir = process.env.COLONY_SCREENSHOTS
      if (!dir) return
      for (const { name, viewport, colorScheme } of looks) {
        await page.setViewportSize(viewport)
        await page.emulateMedia({ colorScheme })
        await page.waitForTimeout(600)
        await page.screenshot({ path: join(dir, `${what}-${name}.png`) })
      }
    },
    /** A failed test shows what the page said last. */
    async [Symbol.asyncDispose](): Promise<void> {
      const text = await page.locator('body').innerText({ timeout: 2000 }).catch(String)
      if (process.env.VITEST)
        onTestFailed(() => console.error([text.slice(0, 2000), ...errors].join('\n')))
      await browser.close()
    },
  }
}

async function runAxe(page: Page): Promise<string[]> {
  await page.evaluate(readFileSync(join(packageRoot, 'node_modules/axe-core/axe.min.js'), 'utf8'))
  const { violations } = await page.evaluate<AxeResults>('axe.run({ iframes: false })')
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`),
  )
}
