// Usage: npm run save-home
// Adds a home in today's format to those that every later release has to open.
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { format } from 'prettier'
import { savedHomesDir, SavedWorld } from '../e2e/kit/saved-home.ts'
import { appFiles } from '../e2e/kit/world.ts'
import { report } from './task.ts'

/** What is made again, and the agent's own files, whose format is not Colony's. */
const leftOut = [
  'token',
  '*.reserve',
  'run',
  'logs',
  'compile-cache',
  'logins',
  'colonies/*/agent',
  'colonies/*/tmp',
]

await using world = await SavedWorld.start()
await using model = await world.withClaude()
model.on('Add a walrus', [
  { shell: 'echo walrus > walrus.txt' },
  { tool: 'mcp__colony__save_note', input: { text: 'The walrus is in walrus.txt' } },
  { text: 'The walrus is in.' },
])
await world.repository({ ...appFiles(), '.gitignore': '*.local\n' })
await world.spawn('worked', world.repo, '--allow-all', '--prompt', 'Add a walrus')
const { api, repo } = world
await api.call('wait', { name: 'worked', for: 'idle' })
await api.call('comment', { name: 'worked', path: 'walrus.txt', line: 1, text: 'Add tusks' })

await world.spawn('removed', repo)
await world.sh(
  'removed',
  'echo stashed > page.txt; git stash; echo new > new.txt; echo own > a.local',
)
await api.call('remove', { name: 'removed' })

const plan = {
  brood: { name: 'chores', objective: 'Count' },
  tasks: [{ name: 'count', run: 'seq 3' }],
}
await api.call('runBrood', { repo, plan })
await api.call('waitForBrood', { name: 'chores' })
await api.call('addUser', { name: 'tester', role: 'viewer', password: 'correct horse' })
await api.call('createToken', { name: 'ci', role: 'member', expires: '9999d' })
await api.call('addWebhook', { url: 'http://127.0.0.1:9/hook', events: ['request_opened'] })
await world.colony('down')
await world.colony('up')
const shown = await world.readEverything()
await world.colony('down')

const excludes = leftOut.map((path) => `--exclude=.colony/${path}`)
await world.output([
  'tar',
  '-czf',
  'home.tar.gz',
  ...excludes,
  '--exclude=*.sample',
  '.colony',
  'code',
])
mkdirSync(savedHomesDir, { recursive: true })
const path = join(savedHomesDir, String(globSync('*.json', { cwd: savedHomesDir }).length + 1))
writeFileSync(`${path}.tar.gz`, readFileSync(join(world.home, 'home.tar.gz')))
writeFileSync(
  `${path}.json`,
  await format(JSON.stringify(shown), { parser: 'json', printWidth: 100 }),
)
report(`Wrote ${path}.tar.gz and ${path}.json`)
