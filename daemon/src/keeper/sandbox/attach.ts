import { messageOf, type Channel, type Command, type Exit } from '../../contracts/keeper/index.ts'
import { startProcess, type SandboxProcess } from './process.ts'
import type { Sandbox } from './sandbox.ts'

/** Runs a command with the caller's connection as its standard streams. */
export async function runAttached(
  sandbox: Sandbox,
  command: Command,
  channel: Channel,
): Promise<Exit> {
  const child = startProcess(sandbox, command, [
    (chunk) => channel.send('stdout', chunk),
    (chunk) => channel.send('stderr', chunk),
  ])
  void channel.sendMessage({ result: null })
  void passInput(channel, child)
  const callerLeft = await Promise.race([
    child.exited.then(() => false),
    channel.closed.then(() => true),
  ])
  if (callerLeft) child.kill('SIGKILL')
  return child.exited
}

async function passInput(channel: Channel, child: SandboxProcess): Promise<void> {
  for (let frame; (frame = await channel.receive());) {
    if (frame.kind === 'stdin') {
      const { payload } = frame
      await new Promise((resolve) => child.stdin.write(payload, resolve))
      continue
    }
    const { signal } = messageOf(frame) as { signal?: NodeJS.Signals }
    if (signal) child.kill(signal)
    else child.stdin.end()
  }
}
