import { once } from 'node:events'
import { join } from 'node:path'
import { WebSocket } from 'ws'
import { installSystemPackages } from '../../daemon/src/local/setup/index.ts'
import { findProgram, readEnvironment, searchPath } from '../../daemon/src/shared/system/index.ts'
import { browse } from '../../e2e/kit/network.ts'
import { appFiles, type World } from '../../e2e/kit/world.ts'
import { alternate, inWorld, until, type Bench } from './harness/index.ts'

const server = `import { createServer } from 'node:http'
createServer((_request, response) => response.end('hello')).listen(process.env.PORT, '127.0.0.1')`

const straightCaddy = {
  admin: { disabled: true },
  apps: {
    http: {
      servers: {
        straight: {
          listen: ['127.0.0.1:7000'],
          routes: [
            { handle: [{ handler: 'reverse_proxy', upstreams: [{ dial: '127.0.0.1:7001' }] }] },
          ],
        },
      },
    },
  },
}

export async function run(bench: Bench): Promise<void> {
  const environment = readEnvironment()
  if (!findProgram('wrk', searchPath(environment))) {
    await installSystemPackages(['wrk'], environment, console.error)
  }
  await inWorld(async (world) => {
    const quiet = '[services.quiet]\ncommand = "node quiet.js"\nport = 3001'
    const repo = await world.repository({ ...appFiles(quiet), 'quiet.js': server })
    await world.api.call('spawn', { name: 'steady', repo, wait: true })
    await measureThroughput(world, repo, bench)
    await measureChurn(world, repo, bench)
  })
}

async function measureThroughput(world: World, repo: string, { quick, report }: Bench) {
  world.write(world.home, { 'caddy.json': JSON.stringify(straightCaddy) })
  const path = `${world.dir}/opt/tools/bin:${world.env.PATH ?? ''}`
  void world.run(['caddy', 'run', '--config', 'caddy.json'], { env: { PATH: path } })
  void world.run(['node', join(repo, 'quiet.js')], { env: { PORT: '7001' } })
  await until('the other Caddy serves', () =>
    browse('http://localhost:7000').then(
      ({ body }) => body === 'hello',
      () => false,
    ),
  )

  const load = async (port: number) => {
    const output = await world.output([
      ...['wrk', '--threads=1', '--connections=32', `--duration=${quick ? 1 : 2}s`],
      ...['--header=Host: steady-3001.colony.localhost', `http://127.0.0.1:${port}`],
    ])
    if (/Non-2xx|Socket errors/.test(output)) throw new Error(`Requests failed:\n${output}`)
    return Number(/Requests\/sec:\s+([\d.]+)/.exec(output)?.[1])
  }
  const { previewPort } = await world.status()
  const [samples, straight] = await alternate(
    quick ? 1 : 11,
    () => load(previewPort),
    () => load(7000),
  )
  report({
    what: 'Preview requests a second',
    unit: 'a second',
    samples,
    baseline: { what: 'Caddy straight to the same server', samples: straight },
    target: { atLeastTimes: 0.7 },
  })
}

async function measureChurn(world: World, repo: string, { quick, report }: Bench) {
  const { previewPort } = await world.status()
  const headers = { host: 'steady-3000.colony.localhost' }
  const socket = new WebSocket(`ws://127.0.0.1:${previewPort}`, { headers })
  await once(socket, 'open')

  const cycles = quick ? 2 : 20
  const tally = { isChurning: true, requests: 0, refused: 0, dropped: 0 }
  const ask = async () => {
    while (tally.isChurning) {
      const outcome = await browse(`http://steady-3001.colony.localhost:${previewPort}`).then(
        ({ body }) => body,
        (error: unknown) => (error as NodeJS.ErrnoException).code,
      )
      tally.requests++
      if (outcome !== 'hello') tally[outcome === 'ECONNREFUSED' ? 'refused' : 'dropped']++
    }
  }
  const askers = Promise.all([ask(), ask()])
  for (let cycle = 0; cycle < cycles; cycle++) {
    await world.api.call('spawn', { name: 'passing', repo, wait: true })
    await world.api.call('remove', { name: 'passing' })
  }
  tally.isChurning = false
  await askers

  const what = `while ${cycles} colonies come and go`
  const lostSockets = socket.readyState === WebSocket.OPEN ? 0 : 1
  socket.terminate()
  const counts = {
    [`Of ${tally.requests} new connections ${what}: refused`]: tally.refused,
    'Of the same: closed with no answer': tally.dropped,
    [`WebSockets lost ${what}`]: lostSockets,
  }
  for (const [what, count] of Object.entries(counts)) {
    report({ what, unit: '', samples: [count], target: { atMost: 0 } })
  }
}
