import { chmodSync, renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openDashboard } from './kit/dashboard.ts'
import { until } from './kit/until.ts'
import { startWorld } from './kit/world.ts'

const hostileName = '<img src=x onerror=alert(1)>\n\u202e#?.txt'
/** Holds a failing check until the test ends this process. */
const gate = 'sleep 4242'
const config = `[colony]\nname = "shop"\n[pool]\nsize = 0\n[merge]\ncheck = "sh check.sh"\n`
const cart = (total: string) => `import type { Item } from './items.ts'

/** The price of all items, in cents. */
export function total(items: Item[], discount = 0): number {
  ${total}
}
`
const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => `row ${at + 1}\n`).join('')

test('a person reviews, syncs and merges a colony in the dashboard', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const repo = await world.repository({
    'colony.toml': config,
    'check.sh': `test -e tested || { ${gate}; echo "FAIL the cart is untested"; exit 1; }\n`,
    'src/cart.ts': cart('return items.length'),
    'src/old.ts': 'export const currency = "EUR"\n',
    'title.txt': 'Shop\n',
  })
  const name = 'discounts'
  const { workspace } = await world.spawn(name, repo)
  world.write(workspace, {
    [hostileName]: '<script>alert(2)</script>\n',
    'logo.png': '\0\u0001',
    'src/cart.ts': cart(
      'const sum = items.reduce((all, { cents }) => all + cents, 0)\n  return sum - discount',
    ),
    'title.txt': 'Sale\n',
    'very-long.txt': numbered(3000),
  })
  renameSync(join(workspace, 'src/old.ts'), join(workspace, 'src/money.ts'))
  chmodSync(join(workspace, 'check.sh'), 0o755)
  symlinkSync('title.txt', join(workspace, 'link'))

  await using dashboard = await openDashboard(world)
  const { page } = dashboard
  await page.goto(`${dashboard.url}/colonies/${name}?tab=changes`)
  const panel = page.getByRole('region', { name: 'Changes' })
  const diff = panel.getByRole('region', { name: 'Diff' })
  const tree = panel.getByRole('navigation', { name: 'Changed files' })
  const dialog = page.getByRole('dialog')
  const press = (label: string, within = panel) =>
    within.getByRole('button', { name: label, exact: true }).first().click()
  const sees = (text: string, within = panel) => within.getByText(text).first().waitFor()
  const isAt = (file: string) => tree.locator('[aria-current=true]', { hasText: file }).waitFor()

  await sees('<img src=x onerror=alert(1)>\\n\\u{202e}#?.txt', diff)
  await sees('<script>alert(2)</script>', diff)
  expect(await panel.locator('img, script').count()).toBe(0)
  for (const text of ['src/old.ts → src/money.ts', 'plain file → executable', 'symlink', 'binary'])
    await sees(text, diff)
  await diff.locator('.hljs-keyword', { hasText: 'const' }).waitFor()
  await dashboard.screenshots('changes')

  // A half-typed comment and the reader's place outlast an edit, even one of the same size.
  await press('Comment on line 6')
  await page.keyboard.type('Never below')
  await tree.getByRole('button', { name: 'title.txt' }).click()
  await sees('Sale', diff)
  await panel.getByRole('textbox', { name: 'Comment' }).press('End')
  world.write(workspace, { 'title.txt': 'Deals\n' })
  await sees('Deals', diff)
  world.write(workspace, { 'docs/offers.md': numbered(80) })
  await sees('offers.md', tree)
  await isAt('title.txt')
  await page.keyboard.type(' zero')
  await press('Add comment')
  await panel.getByRole('button', { name: 'Review' }).waitFor()

  await page.keyboard.press('j')
  await isAt('very-long.txt')
  await expect
    .poll(
      async () => {
        await diff.evaluate((list: { scrollTop: number }) => (list.scrollTop += 1e6))
        await diff.evaluate((list: { scrollTop: number }) => (list.scrollTop -= 400))
        return diff.getByText('row 3000').count()
      },
      { interval: 200 },
    )
    .toBe(1)
  expect(await diff.getByText(/^row /).count()).toBeLessThan(150)

  await press('Split view')
  await page.reload()
  await tree.getByRole('button', { name: 'cart.ts' }).click()
  await sees('Never below zero', diff)
  const [before, after] = await Promise.all(
    ['old line 5', 'line 5'].map((line) =>
      diff
        .locator('[data-layout=split]')
        .getByRole('button', { name: `Comment on ${line}`, exact: true })
        .boundingBox(),
    ),
  )
  expect(after?.y).toBe(before?.y)

  await world.commit(repo, 'Rename the shop', { 'title.txt': 'Store\n' })
  await sees('Conflicts with main in title.txt')
  await dashboard.screenshots('changes-split')
  expect(await dashboard.violations()).toEqual([])

  model.on('Never below zero', [{ text: 'Noted.' }])
  await page.keyboard.press('R')
  await dashboard.screenshots('changes-review')
  await press('Send to the agent', dialog)
  await sees('Sent 1 comment', page.locator('body'))
  await world.api.call('wait', { name, for: 'idle' })
  expect(model.heard('Never below zero')).toContain('return sum - discount')
  await panel.getByRole('option', { name: 'Turn 1' }).waitFor({ state: 'attached' })
  await panel.getByLabel('Turn').selectOption({ index: 1 })
  await sees('This turn changed no files')
  await panel.getByLabel('Turn').selectOption('All changes')

  await page.keyboard.press('s')
  await sees('The sync with main left 1 conflict.')
  await dashboard.screenshots('changes-sync')
  await press('Sync')
  await sees('still has conflict markers')
  model.on('title.txt', [{ text: 'Resolved.' }])
  await press('Hand to the agent', panel.getByRole('alert'))
  await sees('Handed 1 conflict', page.locator('body'))
  await world.api.call('wait', { name, for: 'idle' })
  expect(model.heard('title.txt')).toContain('conflict')
  world.write(workspace, { 'title.txt': 'Store deals\n' })

  await page.keyboard.press('m')
  await dialog.getByLabel('Commit message').fill('Give discounts')
  await dashboard.screenshots('changes-merge')
  await press('Merge', dialog)
  await sees('Running merge.check', panel.getByRole('status', { name: 'Merge' }))
  await dashboard.screenshots('changes-checking')
  const findGate = () => world.pidsOf(new RegExp(`^${gate}$`))[0]
  await world.kill(await until('the check runs', findGate))
  await sees('FAIL the cart is untested')
  await dashboard.screenshots('changes-failed')
  model.on('the cart is untested', [{ text: 'Tested.' }])
  await press('Send to the agent')
  await expect.poll(() => model.heard('the cart is untested')).toContain('FAIL')
  world.write(workspace, { tested: '' })
  await press('Merge')
  await press('Merge', dialog)
  await sees('Merged into main')
  await sees('No changes')
  await dashboard.screenshots('changes-merged')
  expect(await world.git(repo, 'log', '-1', '--format=%s')).toBe('Give discounts')
  expect((await world.try(['mend', name])).stderr).toContain('no failed check')

  await press('Unmerge')
  await press('Unmerge', dialog)
  await sees('cart.ts', tree)
  expect(await world.git(repo, 'log', '-1', '--format=%s')).toBe('Rename the shop')
  await press('Push')
  await press('Push', dialog)
  await sees('no remote', dialog)
  await page.keyboard.press('Escape')

  // The commits follow the colony's git, also when no file changes.
  const commits = panel.getByRole('list', { name: 'Commits' })
  await world.sh(name, 'git add src; git commit -qm "Price the cart"; git commit -qam Title')
  await sees('Price the cart', commits)
  await world.sh(name, 'git commit -q --amend -m "Name the deals"')
  await sees('Name the deals', commits)
  await page.getByRole('button', { name: 'Spawn on it' }).click()
  await dialog.getByLabel('Name').fill('coupons')
  await press('Spawn', dialog)
  const stack = page.getByRole('navigation', { name: 'Stack' })
  await sees('colony/coupons', stack)
  await page.goto(`${dashboard.url}/colonies`)
  await page.getByRole('link', { name: `on ${name}: coupons` }).waitFor()
  expect(await page.locator('.colony-row strong').allInnerTexts()).toEqual([name, 'coupons'])
  await dashboard.screenshots('stack-list')
  await page.goto(`${dashboard.url}/colonies/coupons`)
  await stack.getByRole('link', { name }).click()
  await stack.getByRole('link', { name: 'coupons' }).waitFor()
  await page.getByRole('tab', { name: 'Changes' }).click()
  await sees('Name the deals', commits)
  await dashboard.screenshots('stack')
  expect(await dashboard.violations()).toEqual([])

  world.write(repo, { '.git/hooks/pre-commit': '#!/bin/sh\nexit 1' })
  await world.output(['chmod', '+x', join(repo, '.git/hooks/pre-commit')])
  await press('Merge')
  await dialog.getByLabel('Skip the commit hooks').check()
  await press('Merge', dialog)
  await sees('No changes')
  await commits.waitFor({ state: 'detached' })
})
