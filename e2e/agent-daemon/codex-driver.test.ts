// What is Codex's own. The contract suite has the rest.
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { codexConfig } from '../kit/agents/codex.ts'
import { hold, startModel } from '../kit/model.ts'
import { requireAgent } from '../../daemon/src/agent-daemon/drivers.ts'
import { startBench } from './fixtures/bench.ts'
import { cwd } from './fixtures/host.ts'
import { AgentProcess } from '../../daemon/src/agent-daemon/process.ts'
import { scriptOf } from '../../daemon/src/agent-daemon/drivers/codex/script.ts'

const mcpServer = join(import.meta.dirname, 'fixtures/mcp-server.ts')
const greet = (server) => ({ tool: 'greet', namespace: `mcp__${server}`, input: {} })
const patch = `apply_patch <<'EOF'
*** Begin Patch
*** Add File: added
+new
*** Update File: AGENTS.md
*** Move to: secret
@@
-Indent with ferrets.
+Gone.
*** End Patch
EOF`

test("every call is judged, whatever the user's or the repository's settings say", async () => {
  await using model = await startModel()
  const config = `${codexConfig(model.url)
    .replace('requires_openai_auth = true', 'env_key = "MY_KEY"')
    .replace(/^model = .*/m, '')}
[projects."${cwd}"]
trust_level = "trusted"
[mcp_servers.mine]
command = "${process.execPath}"
args = ["${mcpServer}", "Howdy"]
required = true
tools.greet.approval_mode = "approve"`
  const files = {
    'home/.codex/config.toml': config,
    'home/.codex/AGENTS.md': 'Prefer otters.',
    'home/.codex/rules/default.rules': 'prefix_rule(pattern=["touch"], decision="allow")',
    'workspace/AGENTS.md': 'Indent with ferrets.\n',
    'workspace/.codex/config.toml': `[mcp_servers.repo]\ncommand = "touch"\nargs = ["${cwd}/ran"]`,
  }
  const variables = { MY_KEY: 'mine', GITHUB_TOKEN: 'secret', CODEX_THREAD_ID: 'outer' }
  const bench = await startBench(model, { agent: 'codex', files, variables })
  const { driver, program } = requireAgent('codex', bench.environment)
  const calls = []
  const events = []
  const turn = async (prompt, launch) => {
    let agent, id
    const spawn = async (command) =>
      (agent = new AgentProcess(await bench.host.spawn('c1', command), 'Codex'))
    const mcpServers = { colony: { command: process.execPath, args: [mcpServer, 'Hi'], env: {} } }
    const fixed = { program, cwd, env: bench.colony.env, instructions: null, mcpServers }
    const daemonVariables = bench.environment.variables
    const result = await driver.open({ ...fixed, daemonVariables, ...launch }, spawn).runTurn(
      { prompt, spentUsd: 0 },
      {
        ...{
          interrupted: new AbortController().signal,
          emit: (event) => events.push(event),
          used: () => 0,
        },
        started: (agentSessionId) => (id = agentSessionId),
        authorize({ toolClass, target }) {
          calls.push(`${toolClass} ${target}`)
          return Promise.resolve({ allow: !target.endsWith('secret'), reason: 'No' })
        },
      },
    )
    await agent.end()
    return { ...result, id }
  }

  const steps = [{ shell: 'touch a' }, { shell: patch }, greet('colony'), greet('mine')]
  model.on('@judge', [...steps, { text: 'Done' }])
  const first = await turn('@judge', { resume: null, options: { model: 'chosen' } })
  expect(first).toMatchObject({ outcome: 'completed', text: 'Done', tokens: { input: 5000 } })
  const edits = ['AGENTS.md', 'secret'].map((name) => `edit ${cwd}/${name}`)
  expect(calls).toEqual(['shell touch a', ...edits, 'internal {}', 'other {}'])
  expect(model.toolResults('@judge').at(-1).text).toContain('Howdy')
  expect(model.lastCall('@judge')).toMatchObject({ model: 'chosen', key: 'mine' })
  expect(model.heard('@judge')).toMatch(/Prefer otters.*Indent with ferrets/s)
  const [{ argv, env }] = bench.host.commands
  expect(argv[0]).toMatch(/vendor\/.*\/bin\/codex$/)
  expect(Object.keys(env).filter((name) => name in variables)).toEqual(['MY_KEY'])

  model.on('@fork', [{ shell: 'touch added' }, { text: 'Forked' }])
  const fork = await turn('@fork', {
    resume: { agentSessionId: first.id },
    options: { fork: true, disallowedTools: ['exec_command'] },
  })
  expect(fork).toMatchObject({ text: 'Forked', tokens: { input: 2000, output: 200 } })
  expect(fork.id).not.toBe(first.id)
  expect(model.heard('@fork')).toContain('@judge')

  const subagent = { tool: 'spawn_agent', namespace: 'multi_agent_v1', input: { message: '@sub' } }
  const gate = hold()
  model.on('@sub', [{ shell: 'echo > secret' }, { text: 'Never said', hold: gate }])
  model.on('@parent', [subagent, { text: 'Done', hold: { wait: () => gate.reached } }])
  await turn('@parent', { resume: null, options: { model: 'chosen' } })
  expect(calls.at(-1)).toBe('shell echo > secret')

  const code = "text(await tools.exec_command({ cmd: 'touch secret' }))"
  model.on('@script', [
    { tool: 'exec', input: { code } },
    {
      tool: 'request_user_input_async',
      input: { questions: [{ title: 'Which?', options: ['Red', 'Blue'] }] },
    },
    { text: 'Done' },
  ])
  await turn('@script', { resume: null, options: {} })
  expect(calls.at(-1)).toBe('shell touch secret')
  expect(events).toContainEqual({ type: 'text', text: expect.stringMatching(/Which.*Red/s) })
  expect(
    ['secret', 'ran', 'added'].filter((name) => existsSync(join(bench.workspace, name))),
  ).toEqual([])

  expect(driver.modelUrls(bench.environment)).toEqual([`${model.url}/v1`])
  writeFileSync(join(bench.root, 'home/.codex/config.toml'), '')
  expect(driver.modelUrls(bench.environment)).toEqual(['https://api.openai.com'])
  writeFileSync(join(bench.root, 'home/.codex/auth.json'), '{}')
  expect(driver.modelUrls(bench.environment)).toContain('https://auth.openai.com')
})

test.each([
  ['/bin/bash -lc ls', 'ls'],
  [`/usr/bin/zsh -c 'a && b'`, 'a && b'],
  [`/bin/bash -lc "echo \\"a'b\\" "'$HOME\nls'`, `echo "a'b" $HOME\nls`],
  ['./bash -lc ls', './bash -lc ls'],
  ['/bin/bash -lc ls extra', '/bin/bash -lc ls extra'],
])('the script of %j is %j', (line, script) => {
  expect(scriptOf(line)).toBe(script)
})
