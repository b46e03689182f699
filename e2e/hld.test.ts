import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { hldClient } from './agent-daemon/fixtures/hld-client.ts'
import { readLines, toLine } from '../daemon/src/shared/rpc/lines.ts'
import { until } from './kit/until.ts'
import { installed } from './kit/programs.ts'
import { startWorld } from './kit/world.ts'

test("HumanLayer's own CLI launches a session and asks for approval, which no agent can give", async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const repo = await world.repository({
    'colony.toml': `[colony]\nname = "a"\n[pool]\nsize = 0\n[network]\nhost_ports = [${model.port}]\n`,
    'web/page.txt': '',
  })
  model.on('Where', [{ tool: 'Bash', input: { command: 'pwd' } }, { text: 'Here.' }])
  const { workspace } = await world.spawn('a', repo)
  const { agentSocket, url } = await world.status()
  const { call } = hldClient(agentSocket)
  const humanlayer = ['node', world.pathOf(installed('humanlayer/dist/index.js'))]
  const env = { ...world.env, HUMANLAYER_DAEMON_SOCKET: agentSocket }

  symlinkSync(workspace, join(world.home, 'link'))
  const launched = await world.output(
    [...humanlayer, 'launch', 'Where', '-w', join(world.home, 'link/web')],
    { env },
  )
  const [session_id] = /[\da-f-]{36}/.exec(launched)
  const request = await world.requestOf('a')

  // From inside, nothing that takes a decision can be reached.
  const { apiSocket, streamSocket, keeperSocket, finderSocket, token, agentDatabase } = world.layout
  const paths = [
    agentSocket,
    apiSocket,
    streamSocket,
    keeperSocket,
    finderSocket,
    token,
    agentDatabase,
  ]
  const find = 'for path; do for root in "" /proc/*/root; do ls -d "$root$path"; done; done'
  expect(await world.output(['ls', ...paths])).toContain(token)
  expect((await world.sh('a', find, ...paths)).stdout).toBe('')
  const { stdout: variables } = await world.sh('a', 'cat /proc/*/environ /proc/*/cmdline')
  expect(variables).toContain('ANTHROPIC_BASE_URL')
  expect(variables).not.toContain(world.token)
  const visit = 'fetch(process.argv[1]).catch(({ cause }) => console.log(cause.code))'
  expect((await world.sh('a', 'node -e "$1" "$2"', visit, url)).stdout).toBe('ECONNREFUSED')

  const [file, ...args] = world.commandLine([...humanlayer, 'mcp', 'claude_approvals'])
  const server = execa(file, args, {
    env: { ...env, HUMANLAYER_SESSION_ID: session_id },
    ...{ extendEnv: false, reject: false, buffer: false },
  })
  const answers = readLines(server.stdout)
  const ask = async (method, params) => {
    server.stdin.write(toLine({ id: 1, method, params }))
    return JSON.parse((await answers.next()).value).result
  }
  const clientInfo = { name: 'test', version: '1' }
  await ask('initialize', { protocolVersion: '2025-06-18', capabilities: {}, clientInfo })
  const decide = async (command, decision, ...flags) => {
    const asked = { tool_name: 'Bash', input: { command }, tool_use_id: command }
    const answer = ask('tools/call', { name: 'request_permission', arguments: asked })
    const { id } = await until(`${command} is in the inbox`, async () => {
      return (await world.json('inbox')).find(({ summary }) => summary === command)
    })
    await world.colony(decision, id, ...flags)
    return JSON.parse((await answer).content[0].text)
  }
  expect(await decide('make', 'approve')).toMatchObject({ behavior: 'allow' })
  const denial = await decide('make clean', 'deny', '--reason', 'Keep it')
  expect(denial).toEqual({ behavior: 'deny', message: 'Keep it' })
  expect((await world.show('a')).agent.state).toBe('needs_input')

  await call('sendDecision', { approval_id: request.id, decision: 'approve' })
  await world.colony('wait', 'a', '--for', 'idle')
  expect(model.toolResults('Where')[0].text).toBe(join(repo, 'web'))

  const launch = (working_dir) => call('launchSession', { query: 'Hello', working_dir })
  const resume = () => call('continueSession', { session_id, query: 'Hello' })
  await expect(launch(repo)).rejects.toThrow(/not in a colony's workspace.*colony spawn/)
  await world.api.call('stop', { name: 'a' })
  await expect(launch('~/link')).rejects.toThrow('colony start a')
  await world.api.call('start', { name: 'a' })
  expect(await resume()).toMatchObject({ parent_session_id: session_id })
  await world.colony('rm', 'a')
  await expect(launch(workspace)).rejects.toThrow('colony restore a')
})
