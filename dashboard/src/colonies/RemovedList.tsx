import { useNavigate } from '@solidjs/router'
import PackageOpen from 'lucide-solid/icons/package-open'
import { createResource } from 'solid-js'
import type { Output } from '#proto'
import { freeName } from '#proto/names'
import { call } from '../daemon/api.ts'
import { live } from '../daemon/live.ts'
import { Table, Time, type Column } from '../team/Table.tsx'
import '../team/team.css'
import { Button } from '../ui/Button.tsx'
import { FormDialog, openDialog } from '../ui/Dialog.tsx'
import { Empty } from '../ui/states.tsx'
import { ChangeSize } from '../ui/Status.tsx'

type Removed = Output<'list'>[number]

export default function RemovedList(props: { matches: (colony: Removed) => boolean }) {
  const navigate = useNavigate()
  // Each removal and each restore changes the ids of the colonies that exist.
  const [removed] = createResource(
    () => `ids: ${live.colonies.map(({ id }) => id).join()}`,
    () => call('list', { removed: true }),
  )
  const restoreAs = async (id: string, as: string) =>
    navigate(`/colonies/${(await call('restore', { name: id, as })).name}`)
  const restore = async ({ id, name }: Removed) => {
    const free = freeName(name, (taken) => live.colonies.some((one) => one.name === taken))
    if (free === name) return restoreAs(id, name)
    openDialog(() => (
      <FormDialog
        title={`Restore ${name}`}
        action="Restore"
        onSubmit={(field) => restoreAs(id, field('name') ?? free)}
      >
        <p class="muted">Another colony is named {name} now.</p>
        <label class="field">
          Name
          <input class="input" name="name" value={free} autocomplete="off" autofocus />
        </label>
      </FormDialog>
    ))
  }
  const columns: Column<Removed>[] = [
    { title: 'Name', flex: '2', cell: ({ name }) => <strong>{name}</strong> },
    { title: 'Project', flex: '2', class: 'wide-only', cell: ({ project }) => project },
    {
      title: 'ID',
      flex: '1',
      class: 'wide-only',
      cell: ({ id }) => <code class="muted">{id}</code>,
    },
    {
      title: 'Changes',
      flex: '1',
      class: 'wide-only',
      cell: ({ changes }) => <ChangeSize {...changes} />,
    },
    {
      title: 'Removed',
      flex: '0 0 150px',
      cell: ({ removedAt, createdAt }) => <Time at={removedAt ?? createdAt} />,
    },
    {
      title: 'Actions',
      flex: '0 0 80px',
      class: 'actions',
      cell: (colony) => (
        <Button needs="restore" onClick={() => restore(colony)}>
          Restore
        </Button>
      ),
    },
  ]
  const empty = (
    <Empty icon={<PackageOpen />} title="No removed colonies">
      <p>A colony that you remove is kept here with its work, until colony gc.</p>
    </Empty>
  )
  const items = () => removed.latest?.filter(props.matches).toReversed()
  return <Table label="Removed colonies" columns={columns} items={items()} empty={empty} />
}
