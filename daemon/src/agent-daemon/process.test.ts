import { PassThrough } from 'node:stream'
import { expect, onTestFinished, test, vi } from 'vitest'
import { AgentProcess } from './process.ts'

test('an agent that only retries its model is ended, and one that gets through is not', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => new PassThrough())
  const child = { stdin, stdout, stderr, kill: vi.fn(), exited: new Promise(() => undefined) }
  const agent = new AgentProcess(child, 'Agent')
  await new Promise((resolve) => ((agent.onMessage = resolve), stdout.write('{}\n')))

  agent.waitForModel('A hiccup')
  agent.stopWaiting()
  vi.advanceTimersByTime(600_000)
  expect(agent.isAlive).toBe(true)

  for (let retries = 0; retries < 9; retries += 1) {
    agent.waitForModel('The model is unreachable')
    vi.advanceTimersByTime(10_000)
  }
  expect(child.kill).toHaveBeenCalledWith('SIGKILL')
  await expect(agent.gone).rejects.toThrow('The model is unreachable')
})
