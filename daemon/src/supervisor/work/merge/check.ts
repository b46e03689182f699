import { ColonyError } from '#proto'
import type { Machine, Source } from '../../../contracts/machine/index.ts'
import type { Config } from '../../../shared/config/index.ts'
import { objectIn } from '../../../shared/git/index.ts'
import { failureOf, type Colony } from '../../colonies/index.ts'
import { findHooks, type Hooks } from '../checkout/hooks.ts'
import { runJob, shellIn, type CheckRunPorts, type Shell } from './check-commands.ts'
import type { MergePlan } from './plan.ts'
import type { CheckFailure } from './progress.ts'
import type { MergeWork } from './read.ts'
import { conflictMarkers } from './refusals.ts'
import { messageHooks, runHooks, type RunStep } from './run-hooks.ts'

export type CheckPorts = CheckRunPorts & {
  machine: Pick<Machine, 'withFiles'>
  withTemporary: <T>(
    author: Colony,
    source: Source & { seedTree: string },
    work: (colony: Colony, start: (signal: AbortSignal) => Promise<void>) => Promise<T>,
  ) => Promise<T>
}

/** What may land: the files and each new commit's message, as the hooks have left them. */
export interface Checked {
  tree: string
  messages: string[]
}

const timeoutMinutes = 60

/** Runs the commit hooks, then `merge.check`, on what would land. Throws if one of them fails. */
export async function checkMerge(
  work: MergeWork,
  plan: MergePlan,
  ports: CheckPorts,
): Promise<Checked> {
  const planned = { tree: plan.tree, messages: plan.commits.drafts.map(({ message }) => message) }
  const forMerge = work.strategy === 'merge' ? ['pre-merge-commit'] : []
  const wanted = work.runsHooks ? ['pre-commit', ...forMerge, ...messageHooks] : []
  const hooks = await findHooks(work.project, plan.tree, wanted)
  if (!work.config.merge.check && hooks.names.length === 0) return planned

  const { tree, messages } = await runChecks(work, { ...planned, tip: plan.onto.tip }, hooks, ports)
  return { messages, tree: tree === plan.tree ? tree : await admit(work, plan, tree) }
}

/** They run in a temporary colony that has the combined files. */
function runChecks(
  work: MergeWork,
  planned: Checked & { tip: string },
  hooks: Hooks,
  ports: CheckPorts,
): Promise<Checked> {
  const { colony: author, config, target, report } = work
  const { check } = config.merge
  const { origin, name } = author.record
  const source = {
    origin: { ...origin, commit: planned.tip, branch: target },
    config: check ? config : withOnlyDependencies(config),
    seedTree: planned.tree,
  }
  const timeout = AbortSignal.timeout(timeoutMinutes * 60_000)
  const signal = AbortSignal.any([work.signal, timeout])
  const refusal = (what: string, details: CheckFailure) =>
    new ColonyError('check_failed', `${name} was not merged. On top of ${target}, ${what}`, {
      hint: `Mend it after colony sync ${name}, or have the agent do it: colony merge ${name} --resolve`,
      details,
    })
  const overdue = `was still running after ${timeoutMinutes} minutes.`

  report({ state: 'checking', step: 'set-up' })
  return ports.withTemporary(author, source, async (colony, start) => {
    await start(signal).catch(async (cause: unknown) => {
      work.signal.throwIfAborted()
      const { message, log } = await failureOf(colony, cause, ports)
      if (!timeout.aborted && ColonyError.from(cause).code !== 'command_failed') throw cause
      const what = timeout.aborted ? overdue : `failed. ${message}`
      throw refusal(`set-up ${what}`, { step: 'set-up', output: log })
    })
    const shell = shellIn(colony, ports)
    const runStep: RunStep = async (step, argv) => {
      report({ state: 'checking', step })
      const { exitCode, output } = await runJob(colony, argv, signal, ports)
      work.signal.throwIfAborted()
      if (exitCode === 0) return
      const title = step === 'merge.check' ? `merge.check (${check ?? ''})` : `the ${step} hook`
      const what = exitCode === null ? overdue : `exited with code ${exitCode}.`
      throw refusal(`${title} ${what}`, { step, output })
    }

    await shell('git read-tree "$1"; git update-index -q --refresh', [planned.tree])
    const endsInMerge = work.strategy === 'merge'
    const messages = await runHooks(hooks, { ...planned, endsInMerge }, { shell, runStep })
    const { commit, tree } = await commitStaged(shell, planned.tip, messages.at(-1) ?? '')
    if (tree !== planned.tree) {
      await ports.machine.withFiles(colony.workspace, (files) => files.importCommit(commit))
    }
    // What a hook has changed but not staged will not land, so the check must not see it.
    if (check && hooks.names.length > 0) await shell('git checkout-index --all --force')
    if (check) await runStep('merge.check', ['/bin/sh', '-c', check])
    return { tree, messages }
  })
}

/** What a hook has staged is held to the same rules as the colony's work. */
async function admit(
  { colony, project: { store, workspace } }: MergeWork,
  plan: MergePlan,
  staged: string,
) {
  const { name } = colony.record
  const marked = await store.listMarkedFiles(plan.onto.tip, staged)
  if (marked.length > 0) throw conflictMarkers(name, marked)
  const tree = await store.withoutOwnFiles(workspace, plan.onto.tip, staged)
  if (tree !== plan.tipTree) return tree
  const message = `The commit hooks took back all the changes of ${name}.`
  throw new ColonyError('nothing_to_merge', message, { hint: `See them: colony diff ${name}` })
}

function withOnlyDependencies(config: Config): Config {
  return { ...config, services: [], database: null, setup: { ...config.setup, build: null } }
}

async function commitStaged(shell: Shell, tip: string, message: string) {
  const script = `id=$(git -c user.name=Colony -c user.email=colony@localhost commit-tree -p "$1" "$(git write-tree)")
    git -c core.hooksPath=/dev/null update-ref HEAD "$id"; git rev-parse "$id" "$id^{tree}"`
  const [commit, tree] = (await shell(script, [tip], message)).split('\n').map(objectIn)
  if (!commit || !tree) throw new Error('Git named no commit for the check.')
  return { commit, tree }
}
