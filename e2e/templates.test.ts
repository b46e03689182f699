import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../daemon/src/shared/system/index.ts'
import { browse } from './kit/network.ts'
import { startWorld } from './kit/world.ts'

test('each starter runs and shows its preview, on what the machine has', async () => {
  await using world = await startWorld()
  // With no registry to install from, the starters get the Vite that is installed here.
  const modules = world.pathOf(join(packageRoot, 'node_modules'))
  const offline = `[pool]\nsize = 0\n[sandbox]\nread = ["${modules}"]
    [setup]\ninstall = "mkdir -p node_modules/.bin && ln -s ${modules}/vite node_modules && ln -s ../vite/bin/vite.js node_modules/.bin/vite"\n`
  const spawn = async (template, name) => {
    const repo = join(world.home, name)
    await world.output(['git', 'init', '--quiet', repo])
    await world.output([...world.colonyCommand, 'init', '--template', template], { cwd: repo })
    appendFileSync(join(repo, 'colony.toml'), offline)
    await world.commit(repo, 'Start')
    const { stdout, stderr, failed } = await world.try(['--json', 'spawn', '--repo', repo])
    expect(failed, stderr).toBe(false)
    const { services } = JSON.parse(stdout)
    expect((await world.sh(name, 'git status --porcelain')).stdout).toBe('')
    const page = async (service, path = '/') =>
      (await browse(services.find((found) => found.name === service).url + path)).body
    return { page, stderr }
  }

  expect(await (await spawn('generic', 'plain')).page('web')).toContain('<h1>plain</h1>')

  const web = await spawn('web-app', 'web-app')
  expect(await web.page('web')).toContain('<h1>web-app</h1>')
  const yielded = `Node ${process.versions.node} in place of the template's Node 22`
  expect(web.stderr).toContain(yielded)
  expect(await world.colony('logs', 'web-app')).toContain(yielded)

  const api = await spawn('api-service', 'api')
  expect(await api.page('api')).toBe('{"message":"Hello from api"}')
  expect(await api.page('api', '/health')).toBe('{"status":"ok"}')

  const both = await spawn('full-stack', 'fullstack')
  expect(await both.page('web', '/src/main.js')).toMatch(/fetch\(.\/api\/.\)/)
  expect(await both.page('web', '/api/')).toBe('{"message":"Hello from fullstack"}')

  world.write(world.layout.templatesDir, {
    'docs/colony.toml': '[services.site]\ncommand = "python3 -m http.server $PORT"\nport = 4000\n',
    'docs/index.html': 'Our docs',
  })
  expect(await (await spawn('docs', 'manual')).page('site')).toBe('Our docs')
})
