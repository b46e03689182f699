import { expect, test, vi } from 'vitest'
import { agentContract } from '../agent-daemon/versions.ts'
import { keeperContract } from '../keeper/versions.ts'
import { requireSupport, type Contract } from './versions.ts'

interface Params {
  run: { command: { argv: string[]; user?: string } }
  pause: object
}

const contract: Contract<Params> = {
  process: 'keeper',
  version: 3,
  since: { run: { method: 1, fields: { 'command.user': 3 } }, pause: 2 },
}
const running = (version: number) => () => Promise.resolve({ contract: version, build: null })

test('a method that the running process lacks is refused, with the way to replace it', async () => {
  const call = { method: 'pause', params: {} } as const
  await expect(requireSupport(contract, call, running(1))).rejects.toMatchObject({
    code: 'unsupported',
    message:
      'This needs a newer keeper: pause came with version 2 of its contract, and the running one has version 1.',
    hint: 'Replace it with: colony upgrade keeper',
  })
  for (const version of [2, 4])
    await expect(requireSupport(contract, call, running(version))).resolves.toBeUndefined()
})

test('a later field matters only when it is set', async () => {
  const ask = vi.fn(running(2))
  const run = (user?: string) =>
    requireSupport(contract, { method: 'run', params: { command: { argv: [], user } } }, ask)
  await run()
  expect(ask).not.toHaveBeenCalled()
  await expect(run('root')).rejects.toThrow('command.user in run came with version 3')
})

test.each([keeperContract, agentContract])(
  'nothing in the contract of the $process is newer than the contract',
  ({ version, since }) => {
    const versions = Object.values(since).flatMap((one) =>
      typeof one === 'number' ? one : [one.method, ...Object.values(one.fields)],
    )
    expect(Math.max(...versions)).toBeLessThanOrEqual(version)
  },
)
