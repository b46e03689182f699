import { expect, test } from 'vitest'
import { openDashboard } from './kit/dashboard.ts'
import { appFiles, startWorld } from './kit/world.ts'

test('the dashboard signs in, spawns, and rides out a restart of the daemon', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  model.on('Fix the login', [{ shell: 'npm test -- login' }])
  const repo = await world.repository(appFiles())
  await using dashboard = await openDashboard(world)
  const { page } = dashboard
  await page.getByText('No colonies yet').waitFor()
  await dashboard.screenshots('empty')
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType('resource').map((entry) => entry.toJSON()),
  )
  const scripts = loaded.filter(({ name }) => name.endsWith('.js'))
  expect(scripts.reduce((bytes, { encodedBodySize }) => bytes + encodedBodySize, 0)).toSatisfy(
    (bytes) => bytes > 0 && bytes <= 150_000,
  )
  expect(loaded.filter(({ name }) => !name.startsWith(dashboard.url))).toEqual([])

  await page.keyboard.press('n')
  await page.getByLabel('Prompt').fill('Fix the login redirect')
  await page.getByLabel('Name').fill('fix-login')
  await page.getByLabel('Repository').fill('/nowhere')
  await page.keyboard.press('Enter')
  await page.getByRole('alert').getByText('/nowhere').waitFor()
  await dashboard.screenshots('spawn')
  expect(await dashboard.violations()).toEqual([])
  await page.getByLabel('Repository').fill(repo)
  await page.keyboard.press('Enter')
  await page.getByRole('region', { name: 'Timeline' }).getByText('running').waitFor()
  await expect.poll(() => page.title()).toBe('(1) Colony')

  await page.keyboard.press('Control+k')
  await page.keyboard.type('go col')
  await dashboard.screenshots('palette')
  await page.keyboard.press('Enter')
  await world.crash('supervisor')
  await page.getByText('The daemon is unreachable').waitFor()
  await dashboard.screenshots('offline')
  await world.spawn('later', repo)
  await world.sh('later', 'echo later > page.txt')
  await world.commit(repo, 'Edit', { 'page.txt': 'mine\n' })
  const rows = page.getByRole('main').getByRole('link')
  await rows.getByText('conflicts with main').waitFor()
  expect(await rows.allInnerTexts()).toEqual([
    expect.stringMatching(/fix-login\s+needs you\s+claude\s+npm test -- login/),
    expect.stringMatching(/later\s+running[^]*\+1\s+−1/),
  ])
  expect(await page.getByText('The daemon is unreachable').count()).toBe(0)
  await dashboard.screenshots('colonies')
  expect(await dashboard.violations()).toEqual([])

  await page.keyboard.press('?')
  await page.getByText('Next colony').waitFor()
  await dashboard.screenshots('help')
  const session = await page.context().newCDPSession(page)
  const { installabilityErrors } = await session.send('Page.getInstallabilityErrors')
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([])

  const link = await world.colony('dashboard')
  const follow = async () =>
    (
      await fetch(link.replace('colony.localhost:8080', '127.0.0.1:8000'), { redirect: 'manual' })
    ).headers.has('set-cookie')
  expect([await follow(), await follow()]).toEqual([true, false])
  await page.context().clearCookies()
  await page.reload()
  await page.getByText('Sign in to Colony').waitFor()
  await dashboard.screenshots('sign-in')
})

test('the dashboard follows a rename, and restores a colony whose name is taken', async () => {
  await using world = await startWorld()
  const repo = await world.repository(appFiles())
  const { id } = await world.spawn('first', repo)
  await using dashboard = await openDashboard(world)
  const { page } = dashboard
  const button = (name, within = page) => within.getByRole('button', { name, exact: true })
  await page
    .getByRole('link', { name: /^first/ })
    .last()
    .click()
  await button('Rename').click()
  await page.getByLabel('New name').fill('second')
  await page.keyboard.press('Enter')
  await page.waitForURL(/colonies\/second/)
  await page.getByRole('heading', { name: 'second' }).waitFor()

  await button('Remove').click()
  await page.getByRole('tab', { name: 'Removed' }).click()
  await page.getByRole('row').getByText(id).waitFor()
  await world.spawn('second', repo)
  await dashboard.screenshots('removed')
  expect(await dashboard.violations()).toEqual([])
  await button('Restore').click()
  await button('Restore', page.getByRole('dialog')).click()
  await page.getByRole('heading', { name: 'second-2' }).waitFor()
  expect(await world.show('second-2')).toMatchObject({ id })
})
