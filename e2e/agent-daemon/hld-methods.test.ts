import { statSync } from 'node:fs'
import { connect } from 'node:net'
import { dirname, join } from 'node:path'
import { afterAll, expect, onTestFinished, test, vi } from 'vitest'
import { hold, startModel } from '../kit/model.ts'
import { tokensPerAnswer } from '../kit/model/dialect.ts'
import { startBench } from './fixtures/bench.ts'
import { exchange, hldClient } from './fixtures/hld-client.ts'
import { cwd } from './fixtures/host.ts'
import { readLines, toLine } from '../../daemon/src/shared/rpc/lines.ts'

const model = await startModel()
afterAll(model.close)

const bash = (command) => ({ tool: 'Bash', input: { command } })
const text = expect.any(String)
const number = expect.any(Number)
const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/)

test("framing and error codes are hld's", async () => {
  const { socket } = await startBench(model)
  expect([socket, dirname(socket)].map((path) => statSync(path).mode & 0o777)).toEqual([
    0o600, 0o700,
  ])
  const calls = [
    '{oops\n\n[]\n{"id":1,"method":"health"}\n',
    toLine({ id: 2, method: 'toString' }),
    toLine({ id: 3, method: 'getSessionState' }),
    toLine({ id: 4, method: 'sendDecision', params: { approval_id: 'x', decision: 'deny' } }),
    toLine({ id: 5, method: 'launchSession', params: { query: 'Hi', working_dir: '/' } }),
    toLine({ method: 'fetchApprovals' }),
    toLine({ id: 6, method: 'Subscribe', params: { event_types: 1 } }),
    toLine({ id: 7, method: 'health' }),
  ]
  const answers = await exchange(socket, calls.join(''))
  expect(answers.map(({ id, error, result }) => [id, error?.code ?? result])).toEqual([
    [null, -32700],
    [null, -32700],
    [1, -32600],
    [2, -32601],
    [3, -32603],
    [4, -32603],
    [5, -32603],
    [null, { approvals: [] }],
    [null, -32602],
  ])
})

test('an hld client launches, approves, continues and interrupts', async () => {
  const gate = hold()
  const read = { tool: 'Read', input: { file_path: `${cwd}/notes` } }
  const greet = { tool: 'mcp__greeter__greet', input: {} }
  const subagent = { tool: 'Agent', input: { description: 'Look', prompt: '@subagent' } }
  model.on('@launch', [bash('pwd'), read, greet, bash('rm notes'), { text: 'Done' }])
  model.on('@continue', [greet, subagent, { text: 'Never sent', hold: gate }])
  model.on('@subagent', [bash('true'), { text: 'Looked' }])
  const { socket, workspace, reaches } = await startBench(model, {
    files: { 'workspace/notes': 'one\n\n  2\ttwo\n' },
    colony: { permissions: [{ tool: 'shell', pattern: 'rm *', action: 'deny' }] },
  })
  const { call, subscribe } = hldClient(socket)
  const events = await subscribe()
  const decisions = await subscribe({ event_types: ['new_approval', 'approval_resolved'] })

  const args = [join(import.meta.dirname, 'fixtures/mcp-server.ts'), 'Ahoy']
  const query = `@launch\n  ${'x'.repeat(50)}`
  const { session_id, run_id } = await call('launchSession', {
    ...{ query, working_dir: workspace, title: 'First', model: 'haiku', max_turns: 9 },
    mcp_config: { mcpServers: { greeter: { command: process.execPath, args } } },
    allowed_tools: ['mcp__greeter', 'Bash(rm:*)'],
  })
  const parent = { session_id }
  const ofRun = await subscribe({ run_id })
  await expect.poll(() => decisions).toHaveLength(1)
  const { approval_id } = decisions[0]
  expect((await call('getSessionState', parent)).session.status).toBe('waiting_input')
  await expect(call('interruptSession', parent)).rejects.toThrow('-32603')
  const { approval } = await call('getApproval', { approval_id })
  expect(approval).toEqual({
    ...{ id: expect.stringMatching(/^local-/), run_id, session_id, tool_use_id: text },
    ...{ status: 'pending', created_at: time, tool_name: 'Bash', tool_input: { command: 'pwd' } },
    request_id: text,
  })
  expect(await call('fetchApprovals', parent)).toEqual({ approvals: [approval] })
  const approve = () => call('sendDecision', { approval_id, decision: 'approve' })
  expect(await approve()).toEqual({ success: true })
  expect(await approve()).toMatchObject({ success: false, error: text })
  await expect.poll(() => ofRun.at(-1)?.new_status).toBe('completed')
  expect(new Set(ofRun.map(({ type }) => type))).toEqual(new Set(['session_status_changed']))
  expect(await call('fetchApprovals', parent)).toEqual({ approvals: null })
  expect(model.toolResults('@launch').slice(2)).toMatchObject([
    { text: expect.stringContaining('Ahoy') },
    { text: expect.stringContaining('A rule in colony.toml denies') },
  ])
  expect(await call('getSessionSnapshots', parent)).toEqual({
    snapshots: [{ ...read.input, tool_id: text, content: 'one\n\n  2\ttwo\n', created_at: time }],
  })

  const shared = {
    ...{ id: session_id, run_id, claude_session_id: text, status: 'completed', query },
    ...{ summary: `@launch ${'x'.repeat(39)}...`, title: 'First', model: 'haiku' },
    ...{ working_dir: workspace, last_activity_at: time, archived: false },
    ...{ auto_accept_edits: false, dangerously_skip_permissions: false },
    ...{ colony_id: 'c1', agent: 'claude' },
  }
  expect((await call('getSessionState', parent)).session).toMatchObject({
    ...{ ...shared, created_at: time, completed_at: time, cost_usd: number, duration_ms: number },
    ...{ input_tokens: number, output_tokens: number, context_limit: 168_000 },
    effective_context_tokens: tokensPerAnswer.input,
  })
  expect((await call('listSessions')).sessions).toEqual([
    {
      ...{ ...shared, model_id: text, start_time: time, end_time: time, proxy_enabled: false },
      result: {
        ...{ type: 'result', subtype: 'session_completed', total_cost_usd: number, num_turns: 5 },
        ...{ is_error: false, duration_ms: number, duration_api_ms: 0 },
        ...{ result: 'Done', session_id: text },
      },
    },
  ])
  const said = { type: 'conversation_updated', session_id, claude_session_id: text }
  const top = { ...said, parent_tool_use_id: '' }
  const tool_id = approval.tool_use_id
  for (const event of [
    { ...top, event_type: 'message', content_type: 'text', role: 'assistant', content: 'Done' },
    {
      ...top,
      event_type: 'tool_call',
      content_type: 'tool_use',
      tool_id,
      tool_name: 'Bash',
      tool_input: { command: 'pwd' },
    },
    {
      ...top,
      event_type: 'tool_result',
      content_type: 'tool_result',
      tool_result_for_id: tool_id,
      tool_result_content: cwd,
    },
    { type: 'new_approval', approval_id, session_id, tool_name: 'Bash' },
    {
      type: 'approval_resolved',
      approval_id,
      session_id,
      approved: true,
      response_text: '',
      tool_use_id: tool_id,
    },
    {
      type: 'session_status_changed',
      session_id,
      old_status: 'running',
      new_status: 'running',
      reason: 'token_update',
    },
  ]) {
    expect(events).toContainEqual(event)
  }

  const settings = { auto_accept_edits: true, dangerously_skip_permissions: true }
  await call('updateSessionSettings', { session_id, ...settings })
  const continued = await call('continueSession', {
    session_id,
    query: '@continue',
    mcp_config: '',
  })
  const lineage = { parent_session_id: session_id }
  expect(continued).toEqual({ session_id: text, run_id: text, claude_session_id: '', ...lineage })
  const child = { session_id: continued.session_id }
  await gate.reached
  expect(model.toolResults('@continue').at(-2).text).toContain('Ahoy')
  await expect
    .poll(() => decisions.slice(2))
    .toMatchObject([
      { ...child, type: 'new_approval', tool_name: 'Bash' },
      { ...child, type: 'approval_resolved', approved: true },
    ])
  const interrupted = await call('interruptSession', child)
  expect(interrupted).toEqual({ ...child, success: true, status: 'interrupting' })
  await reaches('idle')

  const { sessions: leaves } = await call('getSessionLeaves')
  expect(leaves).toMatchObject([
    { ...lineage, ...settings, status: 'interrupted', title: 'First', model: 'haiku' },
  ])
  const { events: whole } = await call('getConversation', child)
  expect(whole.slice(0, 3)).toMatchObject([
    { sequence: 1, event_type: 'message', role: 'user', content: query },
    { sequence: 2, tool_id, is_completed: true, approval_status: 'approved', approval_id },
    { sequence: 3, event_type: 'tool_result', tool_result_content: cwd },
  ])
  const { claude_session_id } = leaves[0]
  const { events: segment } = await call('getConversation', { session_id, claude_session_id })
  expect(segment[0]).toMatchObject({ sequence: 1, content: '@continue' })
  const callOf = (tool) => segment.find(({ tool_name }) => tool_name === tool)
  expect(callOf('Bash').parent_tool_use_id).toBe(callOf('Agent').tool_id)
  expect(segment).toEqual(whole.slice(10))
})

test('a client makes approvals of its own, and changes and archives sessions', async () => {
  const { socket, workspace, link, agent, requests } = await startBench(model, {
    files: { 'workspace/web/a': '' },
    variables: { COLONY_AGENT_CLAUDE: '/bin/false' },
    colony: { permissions: [{ tool: 'shell', pattern: 'rm *', action: 'deny' }] },
  })
  const { call, subscribe } = hldClient(socket)
  const launch = (working_dir) => call('launchSession', { query: 'Hi', working_dir, model: 'gpt' })
  await launch(workspace)
  await launch(workspace)
  const { session_id, run_id } = await launch(join(workspace, 'web'))
  await expect(launch(join(workspace, 'web/a'))).rejects.toThrow('is not a folder')
  const state = async () => (await call('getSessionState', { session_id })).session
  await expect.poll(state).toMatchObject({ status: 'failed', error_message: text })
  expect(await state()).not.toHaveProperty('model')
  expect((await call('getRecentPaths')).paths).toEqual([
    { path: join(workspace, 'web'), last_used: time, usage_count: 1 },
    { path: workspace, last_used: time, usage_count: 2 },
  ])
  expect((await call('getRecentPaths', { limit: 1 })).paths).toHaveLength(1)

  const create = async (tool_name, tool_input, ids = { run_id }) => {
    const created = await call('createApproval', { ...ids, tool_name, tool_input })
    return (await call('getApproval', created)).approval
  }
  await expect(create('Own', 1, { run_id: session_id })).rejects.toThrow('-32603: No run')
  await expect(create('Own', 1, { run_id, tool_use_id: 't' })).rejects.toThrow('No session')
  await expect(create('Own', undefined)).rejects.toThrow('tool_input')
  const first = await create('Own', [1], { run_id: session_id, tool_use_id: 't' })
  expect(first).toMatchObject({ run_id, status: 'pending', tool_input: [1], tool_use_id: 't' })
  await expect.poll(requests).toMatchObject([{ id: first.request_id, colony: 'fix-login' }])
  expect(agent().state).toBe('failed')

  const events = await subscribe({ session_id })
  const set = (settings) => call('updateSessionSettings', { session_id, ...settings })
  expect(await set({ auto_accept_edits: true })).toEqual({ success: true })
  const edit = await create('Write', { file_path: '/etc/a' })
  expect(edit.status).toBe('approved')
  expect(edit).not.toHaveProperty('tool_use_id')
  await set({ dangerously_skip_permissions: true })
  expect(await call('fetchApprovals', { session_id })).toEqual({ approvals: null })
  expect((await create('Bash', { command: 'rm a' })).status).toBe('denied')
  const briefly = { dangerously_skip_permissions: true, dangerously_skip_permissions_timeout_ms: 1 }
  await call('updateSessionTitle', { session_id, title: 'New' })
  await set(briefly)
  const changed = { type: 'session_settings_changed', session_id }
  await expect
    .poll(() => events)
    .toEqual([
      { ...changed, event_type: 'settings_updated', auto_accept_edits: true },
      expect.objectContaining({ type: 'new_approval', approval_id: edit.id }),
      expect.objectContaining({ type: 'approval_resolved', approval_id: edit.id, approved: true }),
      { ...changed, event_type: 'settings_updated', dangerously_skip_permissions: true },
      expect.objectContaining({ type: 'approval_resolved', approval_id: first.id, approved: true }),
      expect.objectContaining({ type: 'new_approval' }),
      expect.objectContaining({ type: 'approval_resolved', approved: false }),
      { type: 'session_status_changed', session_id, title: 'New' },
      { ...changed, event_type: 'settings_updated', ...briefly },
      {
        ...changed,
        run_id,
        dangerously_skip_permissions: false,
        reason: 'expired',
        expired_at: time,
      },
    ])
  expect((await create('Bash', { command: 'ls' })).status).toBe('pending')

  const count = async (filter) => (await call('getSessionLeaves', { filter })).sessions.length
  const counts = () => Promise.all(['normal', 'archived', 'draft', 'other'].map(count))
  expect(await call('archiveSession', { session_id, archived: true })).toEqual({ success: true })
  expect(await state()).toMatchObject({ title: 'New', archived: true, auto_accept_edits: true })
  expect(await counts()).toEqual([2, 1, 0, 3])
  const bulk = (session_ids) => call('bulkArchiveSessions', { session_ids, archived: false })
  expect(await bulk(['x', session_id])).toEqual({ success: false, failed_sessions: ['x'] })
  expect(await counts()).toEqual([3, 0, 0, 3])
  await expect(bulk([])).rejects.toThrow('-32603')
  await link.release('c1')
  expect(requests()).toEqual([])
})

test('a quiet stream has a heartbeat', async () => {
  const { socket } = await startBench(model)
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const stream = connect(socket)
  stream.write('{"method":"Subscribe","id":7}\n')
  const frames = readLines(stream)
  const next = async () => JSON.parse((await frames.next()).value)
  const frame = (result) => ({ jsonrpc: '2.0', id: null, result: { ...result, message: text } })
  expect(await next()).toEqual(frame({ subscription_id: text }))
  vi.advanceTimersByTime(30_000)
  expect(await next()).toEqual(frame({ type: 'heartbeat' }))
  stream.end(toLine({ id: 8, method: 'health' }))
  expect(await Array.fromAsync(frames)).toEqual([])
})
