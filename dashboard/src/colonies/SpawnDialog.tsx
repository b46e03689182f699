import { useNavigate } from '@solidjs/router'
import { createSignal, For } from 'solid-js'
import type { AgentProgram } from '#proto'
import { ColonyError } from '#proto/errors'
import { call } from '../daemon/api.ts'
import { can } from '../daemon/me.ts'
import { FormDialog, type FieldReader } from '../ui/Dialog.tsx'
import { RepositoryField } from './RepositoryField.tsx'

export function SpawnDialog() {
  const navigate = useNavigate()
  const [agents, setAgents] = createSignal<AgentProgram[]>([])
  call('agents', {}).then(setAgents, () => undefined)
  const canAttempt = can(['spawnAttempts', 'prompt'])
  const installed = () => agents().filter(({ isInstalled }) => isInstalled)

  async function spawn(field: FieldReader) {
    const [prompt, chosen = [], attempts] = [
      field('prompt'),
      field('agent')?.split(','),
      Number(field('attempts') ?? 1),
    ]
    const options = {
      repo: field('repo') ?? '',
      name: field('name'),
      allowAll: field('allowAll') !== undefined,
    }
    if (attempts === 1 && chosen.length < 2) {
      const { name } = await call('spawn', { ...options, prompt, agent: chosen[0] })
      navigate(`/colonies/${name}`)
    } else if (prompt === undefined) {
      throw new ColonyError('invalid_request', 'Attempts need a prompt to try.')
    } else {
      const { name } = await call('spawnAttempts', {
        ...options,
        prompt,
        agents: chosen,
        attempts: Math.max(attempts, chosen.length),
      })
      navigate(`/broods/${name}`)
    }
  }

  return (
    <FormDialog title="Spawn a colony" action="Spawn" onSubmit={spawn}>
      <label class="field" hidden={!can('prompt')}>
        Prompt
        <textarea
          class="input"
          name="prompt"
          rows="4"
          placeholder="What should the agent do? Leave it empty to work by hand."
          autofocus
        />
      </label>
      <RepositoryField />
      <div class="row">
        <label class="field">
          Name
          <input class="input" name="name" placeholder="Optional" autocomplete="off" />
        </label>
        <label class="field">
          Agent
          <select class="input" name="agent">
            <option value="">The project's</option>
            <For each={agents()}>
              {({ name, title, isInstalled }) => (
                <option value={name} disabled={!isInstalled}>
                  {isInstalled ? title : `${title} (not installed)`}
                </option>
              )}
            </For>
            <option
              value={installed()
                .map(({ name }) => name)
                .join()}
              hidden={installed().length < 2 || !canAttempt}
            >
              Each in turn
            </option>
          </select>
        </label>
        <label class="field" hidden={!canAttempt}>
          Attempts
          <input class="input" name="attempts" type="number" min="1" max="20" value="1" />
        </label>
      </div>
      <label class="row">
        <input type="checkbox" name="allowAll" /> Allow every tool that no rule denies
      </label>
    </FormDialog>
  )
}
