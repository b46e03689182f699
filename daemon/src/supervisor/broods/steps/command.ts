import { join } from 'node:path'
import { ColonyError } from '#proto'
import { agentStateMount } from '../../../shared/agents/index.ts'
import { runInside } from '../../colonies/index.ts'
import { clip, maxResultBytes } from '../rules/clip.ts'
import type { Outcome, Step } from '../rules/state.ts'
import { awaitRunning, requireColony, type StepScope } from './ports.ts'

/** Runs the command after `$1` unless that folder exists, and keeps its output and exit code there. */
const runOnce = `
  dir=$1; shift
  mkdir -p "\${dir%/*}" && mkdir "$dir" 2>/dev/null || exit 0
  : >"$dir/out" 2>"$dir/err"
  "$@" >"$dir/out" 2>"$dir/err" &
  tail -q -c +1 -s 0.05 -f --pid=$! "$dir/out" "$dir/err"
  wait $!
  echo $? >"$dir/code"`

/** The first line is the exit code. The output follows, and its end goes to stderr. */
const readBack = `
  cd "$1"; echo "$(cat code 2>/dev/null)"; head -c "$2" out
  tail -q -c 4000 out err >&2`

/** The keeper holds the command, so it carries on while the supervisor is away. */
export async function runCommand(
  step: Extract<Step, { type: 'command' }>,
  scope: StepScope,
): Promise<Outcome> {
  const { keeper, machine, signal } = scope
  const colony = requireColony(step, scope)
  await awaitRunning(colony, scope)
  const dir = join(agentStateMount, 'tasks', step.key)
  const { argv, ...place } = await machine.sandboxes.shellCommand(colony.spec, step.line, {
    env: step.env,
  })
  const command = { ...place, argv: ['/bin/sh', '-c', runOnce, 'sh', dir, ...argv] }
  const held = { id: colony.id, name: `task:${step.key}` }
  await keeper.call('startJob', { ...held, title: `$ ${step.line}`, command }, signal)
  await keeper.call('awaitJob', held, signal)
  if (colony.record.goal !== 'running')
    throw new ColonyError('wrong_state', 'Its colony was stopped.')

  const read = await runInside(
    colony,
    ['/bin/sh', '-c', readBack, 'sh', dir, String(maxResultBytes)],
    scope,
  )
  const [, code, stdout = ''] = /^(\d*)\n(.*)$/s.exec(read.stdout) ?? []
  const exitCode = code ? Number(code) : null
  return {
    type: 'exited',
    exitCode,
    stdout: clip(stdout).replace(/\n+$/, ''),
    tail: clip(read.stderr).trim(),
  }
}
