import type { Colony } from '#proto'
import { call } from '../daemon/api.ts'
import type { Action } from '../shell/actions.ts'
import { FormDialog, openDialog, type FieldReader } from '../ui/Dialog.tsx'
import { toast } from '../ui/toasts.tsx'

/** These are rare, so only the palette has them. */
export function repairActions(colony: Colony): Action[] {
  const { name } = colony
  const rescue = async () => {
    const { outcome } = await call('rescue', { name })
    toast(`Rescued ${name}.`, { tone: 'attention', hint: outcome })
  }
  const adopt = () => openDialog(() => <AdoptDialog from={colony.repo} />)
  return [
    { label: 'Adopt its moved checkout', needs: 'adopt', run: adopt },
    { label: 'Rescue its lost workspace or store', needs: 'rescue', run: rescue },
  ]
}

function AdoptDialog({ from }: { from: string }) {
  async function adopt(field: FieldReader) {
    const { repo, warnings } = await call('adopt', { repo: field('repo') ?? '', from })
    toast(`Adopted ${repo}.`, { tone: 'success', hint: warnings.join('\n') })
  }
  return (
    <FormDialog title="Adopt a moved checkout" action="Adopt" onSubmit={adopt}>
      <p class="muted">All the colonies of {from} will follow it. Those that run are restarted.</p>
      <label class="field">
        Where it is now
        <input class="input" name="repo" autocomplete="off" required autofocus />
      </label>
    </FormDialog>
  )
}
