import { useNavigate } from '@solidjs/router'
import { createSignal, Index, Show } from 'solid-js'
import { ColonyError } from '#proto/errors'
import { RepositoryField } from '../colonies/RepositoryField.tsx'
import { call } from '../daemon/api.ts'
import { remembered } from '../ui/browser.ts'
import { Button } from '../ui/Button.tsx'
import { FormDialog, type FieldReader } from '../ui/Dialog.tsx'

const example = `[brood]
name = "orders"
objective = "Let customers see their past orders"

[[tasks]]
name = "api"
prompt = "Add GET /orders. End by describing its response."
check = "npm test"  # its output goes back to the agent
retries = 2

[[tasks]]
name = "page"
needs = ["api"]
prompt = "Build the orders page on this: {{tasks.api.result}}"
attempts = 3  # the best one goes on

[[tasks]]
name = "smoke"
needs = ["page"]
approve = true  # waits for you
run = "npm test"
`

interface Mistake {
  line: number | null
  key: string
  what: string
  fix: string
}

/** The draft outlasts the dialog, which a stray click closes. */
export function PlanDialog() {
  const navigate = useNavigate()
  const [plan, setPlan] = remembered('plan', example)
  const [mistakes, setMistakes] = createSignal<Mistake[]>([])
  let editor: HTMLTextAreaElement | undefined
  const edit = (text: string) => {
    if (text.split('\n').length !== plan().split('\n').length) setMistakes([])
    setPlan(text)
  }

  async function start(field: FieldReader) {
    const options = { repo: field('repo') ?? '', allowAll: field('allowAll') !== undefined }
    setMistakes([])
    const { name } = await call('runBrood', { ...options, plan: plan() }).catch(pointOut)
    navigate(`/broods/${name}`)
  }

  /** Mistakes in the repository's colony.toml come in the same shape, with another `file`. */
  function pointOut(cause: unknown): never {
    const { code, details } = ColonyError.from(cause)
    const all = Array.isArray(details) ? (details as (Mistake & { file?: string })[]) : []
    const own = setMistakes(all.filter(({ file }) => file === 'plan'))
    if (own.length === 0) throw cause
    const before = plan()
      .split('\n')
      .slice(0, (own[0]?.line ?? 1) - 1)
    const offset = before.reduce((sum, line) => sum + line.length + 1, 0)
    editor?.focus({ preventScroll: true })
    editor?.setSelectionRange(offset, offset)
    editor?.parentElement?.querySelector('[data-wrong="true"]')?.scrollIntoView({ block: 'center' })
    const lines = own
      .slice(0, 50)
      .map(({ line, key, what, fix }) => `${line ? `Line ${line}` : key}: ${what}. ${fix}`)
    throw new ColonyError(code, lines.join('\n'), { hint: 'Nothing was started.' })
  }

  return (
    <FormDialog title="New brood" action="Start" class="plan-dialog" onSubmit={start}>
      <div class="field">
        <div class="row">
          <label class="grow" for="plan">
            Plan
          </label>
          <Show when={plan() !== example}>
            <Button kind="ghost" onClick={() => edit(example)}>
              Replace with the example
            </Button>
          </Show>
        </div>
        <div class="plan-editor mono">
          <div>
            <div aria-hidden="true">
              <Index each={plan().split('\n')}>
                {(text, at) => (
                  <div
                    data-line={at + 1}
                    data-wrong={mistakes().some(({ line }) => line === at + 1)}
                  >
                    {text()}
                  </div>
                )}
              </Index>
            </div>
            <textarea
              id="plan"
              ref={(element) => (editor = element)}
              value={plan()}
              onInput={({ target }) => edit(target.value)}
              aria-invalid={mistakes().length > 0}
              autocapitalize="off"
              spellcheck={false}
              autofocus
            />
          </div>
        </div>
      </div>
      <RepositoryField />
      <label class="row">
        <input type="checkbox" name="allowAll" /> Allow every tool that no rule denies
      </label>
    </FormDialog>
  )
}
