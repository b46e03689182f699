import { call } from '../daemon/api.ts'
import { FormDialog, type FieldReader } from '../ui/Dialog.tsx'

export function RenameDialog({ name }: { name: string }) {
  const rename = (field: FieldReader) => call('rename', { name, newName: field('name') ?? name })
  return (
    <FormDialog title={`Rename ${name}`} action="Rename" onSubmit={rename}>
      <p class="muted">
        Its previews and its branch get the new name. What runs in it keeps the old one in its
        variables until it is restarted.
      </p>
      <label class="field">
        New name
        <input class="input" name="name" value={name} autocomplete="off" autofocus />
      </label>
    </FormDialog>
  )
}
