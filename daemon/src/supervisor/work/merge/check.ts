import { randomUUID } from 'node:crypto'
import { ColonyError, type MergeStrategy } from '#proto'
import { copyObjects, objectIn } from '../../../machine/workspaces/index.ts'
import type { Config } from '../../../shared/config/index.ts'
import { failureOf, shellCommand, withTrial, type Colony } from '../../colonies/index.ts'
import { findHooks } from './find-hooks.ts'
import type { Candidate } from './plan.ts'
import { report, type CheckFailure } from './progress.ts'
import { messageHooks, runHooks, shell, type RunStep } from './run-hooks.ts'

const patienceMinutes = 60
const maxOutputLines = 200
const maxLineLength = 500

interface Terms {
  config: Config
  target: string
  strategy: MergeStrategy
  signal: AbortSignal
}

/**
 * Runs the commit hooks, then `merge.check`, in a trial colony that has the candidate's files.
 * Gives the candidate as the hooks left it.
 */
export async function vet(author: Colony, candidate: Candidate, terms: Terms): Promise<Candidate> {
  const { config, target, strategy } = terms
  const { check } = config.merge
  const { workspace, origin, name } = author.record
  const { workspaces } = author.context
  const endsInMerge = strategy === 'merge'
  const forMerge = endsInMerge ? ['pre-merge-commit'] : []
  const wanted = ['pre-commit', ...forMerge, ...messageHooks]
  const hooks = await findHooks(workspaces, workspace, candidate.tree, wanted)
  if (!check && hooks.names.length === 0) return candidate

  const source = {
    origin: { ...origin, commit: candidate.tip, branch: target },
    config: check ? config : withOnlyDependencies(config),
    seedTree: candidate.tree,
  }
  const timeout = AbortSignal.timeout(patienceMinutes * 60_000)
  const signal = AbortSignal.any([terms.signal, timeout])
  const refusal = (what: string, details: CheckFailure) =>
    new ColonyError('check_failed', `${name} was not merged. On top of ${target}, ${what}`, {
      hint: `Mend it after colony sync ${name}, or have the agent do it: colony merge ${name} --resolve`,
      details,
    })
  const overdue = `was still running after ${patienceMinutes} minutes.`

  report(author, { state: 'checking', step: 'set-up' })
  return withTrial(author, source, async (trial, start) => {
    await start(signal).catch(async (cause: unknown) => {
      terms.signal.throwIfAborted()
      const { message, log } = await failureOf(trial, cause)
      if (!timeout.aborted && ColonyError.from(cause).code !== 'command_failed') throw cause
      const what = timeout.aborted ? overdue : `failed. ${message}`
      throw refusal(`set-up ${what}`, { step: 'set-up', output: log })
    })
    const runStep: RunStep = async (step, argv) => {
      report(author, { state: 'checking', step })
      const { exitCode, output } = await runJob(trial, argv, signal)
      terms.signal.throwIfAborted()
      if (exitCode === 0) return
      const title = step === 'merge.check' ? `merge.check (${check ?? ''})` : `the ${step} hook`
      const what = exitCode === null ? overdue : `exited with code ${exitCode}.`
      throw refusal(`${title} ${what}`, { step, output })
    }

    await shell(trial, 'git read-tree "$1"; git update-index -q --refresh', [candidate.tree])
    const messages = await runHooks(trial, hooks, { ...candidate, endsInMerge }, runStep)
    const tree = await commitStaged(trial, candidate, messages.at(-1) ?? '')
    // What a hook has changed but not staged will not land, so the check must not see it.
    if (check && hooks.names.length > 0) await shell(trial, 'git checkout-index --all --force')
    if (check) await runStep('merge.check', ['/bin/sh', '-c', check])
    return { ...candidate, tree, messages }
  })
}

function withOnlyDependencies(config: Config): Config {
  return { ...config, services: [], database: null, setup: { ...config.setup, build: null } }
}

/** Gives the tree, which is in the store by then. */
async function commitStaged(trial: Colony, { tip, tree }: Candidate, message: string) {
  const script = `id=$(git -c user.name=Colony -c user.email=colony@localhost commit-tree -p "$1" "$(git write-tree)")
    git -c core.hooksPath=/dev/null update-ref HEAD "$id"; git rev-parse "$id" "$id^{tree}"`
  const [commit, staged] = (await shell(trial, script, [tip], message)).split('\n').map(objectIn)
  if (!commit || !staged) throw new Error('Git named no commit in the trial.')
  if (staged !== tree) await copyObjects(trial, commit, tip)
  return staged
}

/** As a job, since that ends even if it leaves a process behind. A null code means it was cut off. */
async function runJob(trial: Colony, argv: string[], signal: AbortSignal) {
  const { keeper } = trial.context
  const job = { id: trial.id, name: `merge:${randomUUID()}` }
  const command = { ...shellCommand(trial, ''), argv }
  await keeper.call('startJob', { ...job, title: '$', command })
  const { exitCode } = await keeper.call('awaitJob', job, signal).catch((error: unknown) => {
    if (signal.aborted) return { exitCode: null }
    throw error
  })
  let output: string[] = []
  if (exitCode === 0) return { exitCode, output }
  for await (const lines of keeper.readLog({ id: trial.id, after: 0, follow: false })) {
    const own = lines.filter(({ source, text }) => source === job.name && text !== '$')
    output = [...output, ...own.map(({ text }) => text.slice(0, maxLineLength))]
    output = output.slice(-maxOutputLines)
  }
  return { exitCode, output }
}
