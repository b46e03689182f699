import { useNavigate } from '@solidjs/router'
import type { Colony } from '#proto'
import { call } from '../daemon/api.ts'
import { can } from '../daemon/me.ts'
import { FormDialog, type FieldReader } from '../ui/Dialog.tsx'

export function SpawnOnDialog({ colony: { name: on, repo } }: { colony: Colony }) {
  const navigate = useNavigate()
  async function spawn(field: FieldReader) {
    const { name } = await call('spawn', {
      repo,
      on,
      name: field('name'),
      prompt: field('prompt'),
      allowAll: field('allowAll') !== undefined,
    })
    navigate(`/colonies/${name}`)
  }
  return (
    <FormDialog title={`Spawn a colony on ${on}`} action="Spawn" onSubmit={spawn}>
      <p class="muted">
        It starts on the work of {on}, follows it at each sync, and merges after it.
      </p>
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
      <label class="field">
        Name
        <input class="input" name="name" placeholder="Optional" autocomplete="off" />
      </label>
      <label class="row">
        <input type="checkbox" name="allowAll" /> Allow every tool that no rule denies
      </label>
    </FormDialog>
  )
}
