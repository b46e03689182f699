import type { Page } from 'playwright-core'
import { openDashboard } from '../../e2e/kit/dashboard.ts'
import type { World } from '../../e2e/kit/world.ts'
import {
  generateRepository,
  inParallel,
  inWorld,
  repeat,
  settle,
  sourceFiles,
} from './harness/index.ts'
import { streamText, useStreamingAgent, until, type Bench } from './harness/index.ts'

interface Scene {
  what: (count: number) => string
  /** Makes that much data, and gives the page that shows it. */
  prepare: (count: number) => Promise<string>
  /** Something that shows once the page has its data. */
  ready: string
  field: string
  /** Where the list is, and which way there is more of it. */
  wheel: { x: number; deltaY: number }
}

export function run({ quick, report }: Bench): Promise<void> {
  return inWorld(async (world) => {
    await useStreamingAgent(world)
    const repo = await generateRepository(world, 1)
    await using dashboard = await openDashboard(world)
    const { page, url } = dashboard
    // In a taller window, 20 colonies would have nowhere to scroll to.
    await page.setViewportSize({ width: 1440, height: 560 })
    const measure = async (scene: Scene, count: number) => {
      await page.goto('about:blank')
      const path = await scene.prepare(count)
      await settle(world)
      await page.goto(url + path)
      await page.getByRole('main').getByText(scene.ready).first().waitFor()
      await settle(world)
      return interact(page, scene, quick ? 3 : 40)
    }

    const { transcript, diff, colonies } = scenesOf(world, repo)
    for (const [scene, full] of [
      [transcript, 10_000],
      [diff, 10_000],
      [colonies, 200],
    ] as const) {
      const count = quick ? full / 10 : full
      const tenth = await measure(scene, count / 10)
      const whole = await measure(scene, count)
      for (const action of ['a key', 'a scroll step'] as const) {
        report({
          what: `Dashboard, ${scene.what(count)}: ${action}`,
          unit: 'ms',
          samples: whole[action],
          baseline: { what: scene.what(count / 10), samples: tenth[action] },
          target: { atMostTimes: 2 },
        })
      }
    }
  })
}

function scenesOf(world: World, repo: string) {
  const spawn = (name?: string) => world.api.call('spawn', { name, repo, wait: true })
  return {
    transcript: {
      ...{ ready: 'Piece', field: 'Prompt', wheel: { x: 400, deltaY: -120 } },
      what: (count) => `${count} events`,
      async prepare(count) {
        const { name } = await spawn(`events-${count}`)
        await streamText(world, name, { count, intervalMs: 0 })
        const entries = (cursor: number) =>
          world.api.page('transcript', { name, cursor, limit: 1000 })
        let [cursor, recorded] = [0, 0]
        await until('every event is recorded', async () => {
          const { items, pagination } = await entries(cursor)
          cursor = Number(pagination.cursor)
          return (recorded += items.length) > count
        })
        await world.api.call('interrupt', { name })
        return `/colonies/${name}`
      },
    },
    diff: {
      ...{ ready: 'export const', field: 'Filter the files', wheel: { x: 1250, deltaY: 120 } },
      what: (count) => `${count} changed files`,
      async prepare(count) {
        const { name, workspace } = await spawn(`files-${count}`)
        world.write(workspace, sourceFiles(count, 'new'))
        await world.api.call('conflicts', {})
        return `/colonies/${name}?tab=changes`
      },
    },
    colonies: {
      ...{ ready: 'running', field: 'Filter colonies', wheel: { x: 800, deltaY: 120 } },
      what: (count) => `${count} colonies`,
      async prepare(count) {
        await inParallel(count - (await world.api.call('list', {})).length, 4, spawn)
        return '/colonies'
      },
    },
  } satisfies Record<string, Scene>
}

/** The time for which each action keeps the page's main thread busy, up to the frame that shows it. */
async function interact(page: Page, { field, wheel }: Scene, rounds: number) {
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable', { timeDomain: 'threadTicks' })
  const busyMs = async () => {
    await page.evaluate(
      'new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))',
    )
    const { metrics } = await session.send('Performance.getMetrics')
    return (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN) * 1000
  }
  const time = (act: (round: number) => Promise<void>) =>
    repeat(rounds, async (round) => {
      const beforeMs = await busyMs()
      await act(round)
      return (await busyMs()) - beforeMs
    })

  await page.mouse.move(wheel.x, 320)
  // Back and forth, so that a short list never comes to its end.
  const scrolls = await time((round) => page.mouse.wheel(0, wheel.deltaY * (round % 2 ? -1 : 1)))
  await page.getByLabel(field, { exact: true }).focus()
  // Every name has an "a" in its project or folder, so a filter keeps all its rows.
  const keys = await time((round) => page.keyboard.press(round % 2 ? 'Backspace' : 'a'))
  return { 'a key': keys, 'a scroll step': scrolls }
}
