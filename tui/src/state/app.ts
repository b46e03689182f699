import { EventEmitter } from 'node:events'
import type { Brood, Colony, Event, Request } from '#proto'
import { ColonyError } from '#proto/errors'
import { mayCall, type Needs } from '#proto/may-call'
import { inStackOrder } from '#proto/stacks'
import { standingOf, type Tone } from '#proto/standing'
import type { Host } from '../host.ts'
import { Detail, tabNeeds, tabs, type Tab } from './detail.ts'
import type { Dialog } from './dialog.ts'
import { Field } from './field.ts'
import { Live } from './live.ts'
import { Outdated } from './outdated.ts'
import { Selection } from './selection.ts'

export const panes = ['Colonies', 'Inbox', 'Broods'] as const
export type Pane = (typeof panes)[number]
export const paneNeeds = { Colonies: 'list', Inbox: 'inbox', Broods: 'broods' } as const

/** A request, or with none a turn that nobody has looked at. */
export interface Waiting {
  id: string
  colony: string
  request?: Request
}

/** What Ink lends to the actions. */
export interface Terminal {
  exit(): void
  suspend(work: () => void): Promise<void>
  write(text: string): void
}

/** What the daemon streams is drawn this often at most. A key is drawn at once. */
const frameMs = 50

/** All that the TUI knows. Whoever changes it calls `draw` or `drawSoon`. */
export class App extends EventEmitter<{ draw: [] }> {
  readonly host: Host
  readonly live = new Live()
  readonly outdated = new Outdated(
    () => this.client,
    () => this.drawSoon(),
  )
  readonly lists = {
    Colonies: new Selection<Colony>(),
    Inbox: new Selection<Waiting>(),
    Broods: new Selection<Brood>(),
  }
  /** How deep in its stack each listed colony is. */
  depths = new Map<Colony, number>()
  readonly filter = new Field('Filter')
  /** Prompts that were typed and not sent, by colony. */
  readonly drafts = new Map<string, Field>()
  terminal: Terminal | undefined
  pane: Pane = 'Colonies'
  tab: Tab = 'Agent'
  focus: 'list' | 'detail' | 'filter' = 'list'
  detail: Detail | undefined
  dialog: Dialog | undefined
  message: { text: string; tone: Tone } | undefined
  /** The first row in sight of what scrolls. Unset, a conversation or a log follows its end. */
  scroll: { top?: number; lastTop: number; shownTop: number; height: number } = {
    lastTop: 0,
    shownTop: 0,
    height: 0,
  }
  version = 0
  readonly #closed = new AbortController()
  #frame: NodeJS.Timeout | undefined
  #scrolled = ''
  #needy: Set<string> | undefined

  constructor(host: Host) {
    super()
    this.host = host
    const refresh = () => {
      this.detail?.reload()
      if (!this.live.trouble) void this.outdated.refresh()
      this.drawSoon()
    }
    this.live
      .on('event', (event) => this.#hear(event))
      .on('snapshot', refresh)
      .on('connection', refresh)
    void this.live.follow(host, this.#closed.signal)
    // Ages are shown in minutes.
    setInterval(() => this.draw(), 60_000).unref()
  }

  get client() {
    return this.host.client
  }

  can(needs?: Needs): boolean {
    return mayCall(this.live.me, needs)
  }

  /** All of them until the caller is known, so that the first frame has the usual layout. */
  get panes(): Pane[] {
    return panes.filter((pane) => !this.live.me || this.can(paneNeeds[pane]))
  }

  get tabs(): Tab[] {
    return tabs.filter((tab) => !this.live.me || this.can(tabNeeds[tab]))
  }

  get colony(): Colony | undefined {
    if (this.pane !== 'Inbox')
      return this.pane === 'Colonies' ? this.lists.Colonies.item : undefined
    return this.live.state?.colonies.find(({ name }) => name === this.lists.Inbox.item?.colony)
  }

  get brood(): Brood | undefined {
    return this.pane === 'Broods' ? this.lists.Broods.item : undefined
  }

  get request(): Request | undefined {
    if (this.pane === 'Inbox') return this.lists.Inbox.item?.request
    const name = this.brood?.name ?? this.colony?.name
    return this.live.state?.requests.find(
      ({ colony, brood }) => name && (this.brood ? brood : colony) === name,
    )
  }

  say(text: string, tone: Tone = 'success'): void {
    this.message = { text, tone }
    this.drawSoon()
  }

  /** Does what a person asked for, and says why if it fails. */
  async attempt(work: () => unknown): Promise<void> {
    try {
      await work()
    } catch (error) {
      this.host.log('an action failed', error)
      this.say(wordsOf(error), 'danger')
    }
    this.drawSoon()
  }

  /** Shows a colony or a brood, also one of which the stream has yet to tell. */
  goTo(pane: 'Colonies' | 'Broods', id: string): void {
    Object.assign(this, { pane, focus: 'list' })
    this.filter.value = ''
    this.lists[pane].choose(id)
  }

  /** Shows what is being made, unless the user has moved on, whose next key would then hit it. */
  async goToMade(pane: 'Colonies' | 'Broods', making: Promise<{ id: string }>): Promise<void> {
    const place = () => [this.dialog, this.pane, this.filter.value, this.lists[this.pane].index]
    const before = place()
    const { id } = await making
    if (place().every((part, index) => part === before[index])) this.goTo(pane, id)
  }

  readonly drawSoon = (): void => {
    this.#frame ??= setTimeout(() => this.draw(), frameMs)
  }

  draw(): void {
    clearTimeout(this.#frame)
    this.#frame = undefined
    if (this.#closed.signal.aborted) return
    this.catchUp()
    this.version++
    this.emit('draw')
  }

  /** Brings the lists and the detail in line with the state and the cursor. */
  catchUp(): void {
    if (!this.panes.includes(this.pane)) this.pane = 'Colonies'
    if (!this.tabs.includes(this.tab)) this.tab = this.tabs[0] ?? 'Services'
    const { colonies = [], requests = [], broods = [] } = this.live.state ?? {}
    const words = this.filter.value.toLowerCase().split(/\s+/)
    const matches = (...texts: (string | null)[]) =>
      words.every((word) => texts.join(' ').toLowerCase().includes(word))
    const inbox = [
      ...requests.map((request) => ({ id: request.id, colony: request.colony, request })),
      ...colonies.flatMap(({ id, name, agent }) => (agent.unseen ? { id, colony: name } : [])),
    ]
    this.depths = inStackOrder(
      colonies.filter((one) => matches(one.name, one.project, one.brood, standingOf(one).word)),
    )
    this.lists.Colonies.update([...this.depths.keys()])
    this.lists.Inbox.update(inbox.filter(({ colony }) => matches(colony)))
    this.lists.Broods.update(broods.filter(({ name, state }) => matches(name, state)).reverse())
    if (this.live.state)
      this.#ring([
        ...inbox,
        ...colonies.flatMap(({ id, name, state }) =>
          state === 'failed' ? { id, colony: name } : [],
        ),
      ])

    const { colony } = this
    if (colony?.id !== this.detail?.source.colony.id) {
      this.detail?.show(undefined)
      this.detail = colony && new Detail(this.client, colony, this.drawSoon)
    }
    this.detail?.show(this.tab)
    const scrolled = [this.lists[this.pane].item?.id, this.tab, this.dialog?.kind === 'help'].join()
    if (scrolled !== this.#scrolled) this.scroll.top = undefined
    this.#scrolled = scrolled
  }

  close(): void {
    this.#closed.abort()
    this.detail?.show(undefined)
    clearTimeout(this.#frame)
  }

  #hear(event: Event): void {
    this.detail?.hear(event)
    if (event.type !== 'transcript_grew') this.drawSoon()
  }

  /** A bell, and a desktop notification where the terminal makes one of OSC 9. */
  #ring(needy: Waiting[]): void {
    const news = this.#needy && needy.find(({ id }) => !this.#needy?.has(id))
    this.#needy = new Set(needy.map(({ id }) => id))
    if (news)
      this.terminal?.write(
        `\x1b]9;Colony: ${news.colony.replace(/[^\w-]/g, '')} needs you\x1b\\\x07`,
      )
  }
}

export function wordsOf(error: unknown): string {
  const { message, hint } = ColonyError.from(error)
  return [message, hint].filter(Boolean).join(' ')
}
