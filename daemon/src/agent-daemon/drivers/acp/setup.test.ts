// Registrations, state and variables, without running an agent.
import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { listAgents } from '../../../shared/agents/catalog.ts'
import { modelUrlsOf } from '../../../shared/agents/find.ts'
import { prepareAgentState } from '../../../shared/agents/prepare-state.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import { requireAgent } from '../../drivers.ts'
import { preloadOption } from './gemini-preload.ts'

function homeWith(files, variables = {}) {
  const home = fs.mkdtempSync(join(tmpdir(), 'colony-acp-'))
  onTestFinished(() => fs.rmSync(home, { recursive: true }))
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(home, path)), { recursive: true })
    fs.writeFileSync(join(home, path), text)
  }
  return { home, environment: readEnvironment({ HOME: home, ...variables }) }
}

test.each([
  ['command = ', 'row 1'],
  ['args = []', 'command is missing'],
  ['command = "a --acp"', 'with its arguments in args'],
  ['command = "a"\nargs = "--acp"', 'args must be a list'],
  ['command = "a"\nhosts = []', 'hosts is not a setting'],
  ['command = "a"\nvariables = ["*"]', "each of variables must be a variable's name"],
  ['command = "a"\nmodel_urls = ["a.test"]', 'each of model_urls must be a URL'],
  ['command = "a"\nstate = ["~/."]', "state must name the agent's own folders"],
  ['command = "a"\nlogin = ["~/.a/key"]', 'lies in none of the folders'],
])('the registration %j is refused, and stops no colony', async (text, problem) => {
  const { home, environment } = homeWith({ '.colony/agents/mine.toml': text })
  expect(() => requireAgent('mine', environment)).toThrow(problem)
  expect((await listAgents(environment)).at(-1).problem).toContain(
    `${home}/.colony/agents/mine.toml`,
  )
  expect(await prepareAgentState(join(home, 'state'), environment)).toHaveLength(1)
  expect(fs.readdirSync(home).sort()).toEqual(['.colony', 'state'])
})

test('state is seeded once and without the login, and a link in its place is not followed', async () => {
  const { home, environment } = homeWith({
    '.colony/agents/mine.toml':
      'command = "/bin/true"\nstate = ["~/.a"]\nsettings = ["~/.a"]\nlogin = ["~/.a/key"]',
    '.a/key': 'secret',
    '.a/theme': 'dark',
  })
  const own = join(home, 'state/mine.0')
  const prepare = () => prepareAgentState(join(home, 'state'), environment)
  fs.symlinkSync('nowhere', join(home, '.a/dead'))
  expect((await prepare()).slice(-2)).toEqual([
    { kind: 'write', source: own, target: join(home, '.a') },
    { kind: 'write', source: join(home, '.a/key'), target: join(home, '.a/key') },
  ])
  expect(fs.readdirSync(own)).toEqual(['theme'])

  fs.writeFileSync(join(own, 'theme'), 'light')
  await prepare()
  expect(fs.readFileSync(join(own, 'theme'), 'utf8')).toBe('light')

  fs.rmSync(own, { recursive: true })
  fs.symlinkSync(join(home, '.a'), own)
  await prepare()
  expect(fs.lstatSync(own).isDirectory()).toBe(true)
  expect(fs.readdirSync(join(home, '.a'))).toContain('key')
})

test("Gemini's way of refreshing a login replaces the shared one, not the link", () => {
  const refresh = `
    const { rename, writeFile } = require('node:fs').promises
    const login = process.argv[2]
    writeFile('new', 'fresh').then(() => rename('new', login))`
  const { home } = homeWith({ 'gemini.js': refresh, shared: 'stale' })
  const login = join(home, 'login')
  fs.symlinkSync('shared', login)
  const NODE_OPTIONS = preloadOption({
    login,
    ignoredSettings: '',
    memory: 'memory',
    nodeOptions: '',
  })
  execFileSync(process.execPath, ['gemini.js', login], { cwd: home, env: { NODE_OPTIONS } })
  expect(fs.readFileSync(join(home, 'shared'), 'utf8')).toBe('fresh')
})

test.each([
  ['opencode', {}, {}, ['opencode.ai']],
  ['opencode', {}, { GROQ_API_KEY: 'a' }, ['api.groq.com']],
  ['opencode', { '.local/share/opencode/auth.json': '{"xai":{}}' }, {}, ['api.x.ai']],
  [
    'opencode',
    { '.config/opencode/opencode.jsonc': '{"baseURL": "{env:A}/v1"}' },
    { A: 'http://a.test' },
    ['a.test'],
  ],
  ['gemini', {}, {}, ['generativelanguage.googleapis.com']],
  ['gemini', {}, { GOOGLE_GEMINI_BASE_URL: 'http://a.test' }, ['a.test']],
])('%s with %j and %j may reach %j', (agent, files, variables, hosts) => {
  const { environment } = homeWith(files, variables)
  expect(modelUrlsOf(agent, environment).map(({ host }) => host)).toEqual(hosts)
})
