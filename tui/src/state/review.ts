import type { ChangedFile, Changes, Commit, DiffLine, Event, LineComment } from '#proto'
import type { Feed, Source } from './feeds.ts'
import { Selection } from './selection.ts'

export type DiffRow = DiffLine | { kind: 'header'; text: string }

/** The next page is fetched when the cursor comes this near the end. */
const lookAheadRows = 200

/** A colony's changed files, the diff of one of them, and a cursor in that. */
export class Review implements Feed {
  readonly files = new Selection<ChangedFile & { id: string }>()
  changes: Changes | undefined
  comments: LineComment[] = []
  commits: Commit[] = []
  rows: DiffRow[] = []
  cursor = 0
  #next: string | undefined
  #fetch: object | undefined

  async load(source: Source): Promise<void> {
    const { client, colony, signal, changed } = source
    const { name } = colony
    const [changes, comments, commits] = await Promise.all([
      client.call('changes', { name }, signal),
      client.call('comments', { name }, signal),
      client.call('commits', { name }, signal),
    ])
    const isSame =
      changes.fromTree === this.changes?.fromTree && changes.toTree === this.changes.toTree
    Object.assign(this, { changes, comments, commits })
    this.files.update(changes.files.map((file) => ({ ...file, id: file.path })))
    changed()
    if (!isSame) await this.#fetchRows(source, '0')
  }

  async hear(event: Event, source: Source): Promise<void> {
    if (event.type === 'colony_changed' && event.colony.id === source.colony.id)
      await this.load(source)
  }

  commentsOn(row: DiffRow | undefined): LineComment[] {
    if (!row || row.kind === 'header') return []
    return this.comments.filter(
      ({ path, side, line }) =>
        path === this.files.item?.path && line === (side === 'new' ? row.newLine : row.oldLine),
    )
  }

  async stepFile(step: number, source: Source): Promise<void> {
    if (!this.files.items[this.files.index + step]) return
    this.files.moveTo(this.files.index + step)
    Object.assign(this, { rows: [], cursor: 0 })
    await this.#fetchRows(source, '0')
  }

  /** After a file's last hunk comes the next file. */
  async stepHunk(step: 1 | -1, source: Source): Promise<void> {
    const isNext = ({ kind }: DiffRow, at: number) =>
      kind === 'header' && (at - this.cursor) * step > 0
    const at = step > 0 ? this.rows.findIndex(isNext) : this.rows.findLastIndex(isNext)
    if (at !== -1) await this.moveTo(at, source)
    else if (step > 0 && this.#next) await this.moveTo(Infinity, source)
    else await this.stepFile(step, source)
  }

  async moveTo(row: number, source: Source): Promise<void> {
    this.cursor = Math.max(0, Math.min(row, this.rows.length - 1))
    if (this.#next && this.cursor + lookAheadRows > this.rows.length)
      await this.#fetchRows(source, this.#next)
  }

  async #fetchRows({ client, colony, changed }: Source, cursor: string): Promise<void> {
    const fetch = (this.#fetch = {})
    this.#next = undefined
    if (!this.changes || !this.files.item) return
    const { fromTree, toTree } = this.changes
    const page = await client.page('hunks', {
      name: colony.name,
      fromTree,
      toTree,
      path: this.files.item.path,
      cursor,
    })
    if (fetch !== this.#fetch) return
    const rows = page.items.flatMap(({ header, isContinued, lines }): DiffRow[] =>
      isContinued ? lines : [{ kind: 'header', text: header }, ...lines],
    )
    this.rows = cursor === '0' ? rows : this.rows.concat(rows)
    this.cursor = Math.max(0, Math.min(this.cursor, this.rows.length - 1))
    this.#next = page.pagination.hasMore ? page.pagination.cursor : undefined
    changed()
  }
}
