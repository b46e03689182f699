import { privatePreview, type Notice } from './notices.ts'

/** Tells Colony's pages from an app's, whatever their status. */
const stateHeader = 'Colony-Preview'

export interface Answer {
  status: number
  headers: Record<string, string>
  body?: string
}

export function answerWith(notice: Notice): Answer {
  const body = notice.state === 'private' ? renderPage(notice, '') : renderPage(notice)
  return { status: notice.status, headers: pageHeaders(notice), body }
}

/** For the dashboard's origin. It tries again, and so carries on once its visitor has signed in. */
export function signInPage(colony: string): Answer {
  const notice = privatePreview(colony)
  const footer = '<a href="/" target="_blank">Sign in</a> · This page then leads on by itself.'
  return {
    status: notice.status,
    headers: { ...pageHeaders(notice), Refresh: '5' },
    body: renderPage(notice, `<footer>${footer}</footer>`),
  }
}

/** A page that needs nothing else. By default it gives way to the app once that answers. */
export function renderPage({ state, title, detail, command }: Notice, ending = waiting): string {
  return `<!doctype html>
<html lang="en" data-state="${state}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<noscript><meta http-equiv="refresh" content="3"></noscript>
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${style}</style>
<main>
  <h1>${escapeHtml(title)}</h1>
  <p>${escapeHtml(detail)}</p>
  <code>${escapeHtml(command)}</code>
  ${ending}
</main>
</html>
`
}

export function pageHeaders({ state }: Notice): Record<string, string> {
  return {
    'Content-Type': 'text/html; charset=utf-8',
    'Cache-Control': 'no-store',
    [stateHeader]: state,
  }
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

// It asks for the root, since the page's own address may be good for only one visit. A strict
// frame has no origin and may read no answer, so it reloads blindly.
const script = `
async function check() {
  if (origin === 'null') return location.reload()
  const options = { method: 'HEAD', cache: 'no-store', redirect: 'manual' }
  const answer = document.hidden ? null : await fetch('/', options).catch(() => null)
  const shown = document.documentElement.dataset.state
  if (answer && answer.headers.get('${stateHeader}') !== shown) location.reload()
  else setTimeout(check, 1000)
}
setTimeout(check, 1000)
`

const waiting = `<footer>Colony · This page reloads itself when the app answers.</footer>
  <script>${script}</script>`

const style = `
:root { color-scheme: light dark; --paper: #fafafa; --ink: #18181b; --muted: #62626b; --line: #e0e0e4; --mark: var(--muted) }
@media (prefers-color-scheme: dark) {
  :root { --paper: #131316; --ink: #ececef; --muted: #a0a0aa; --line: #303036 }
}
[data-state=starting] { --mark: #d99a06 }
[data-state=failed], [data-state=silent] { --mark: #e5484d }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: var(--paper); color: var(--ink); font: 14px/1.5 system-ui, sans-serif }
main { box-sizing: border-box; width: min(100vw, 480px); padding: 24px; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 20px; font-weight: 600 }
h1::before { content: ''; display: inline-block; width: 10px; height: 10px; margin: 0 12px 2px 0; border-radius: 50%; background: var(--mark) }
p { margin: 8px 0 16px; color: var(--muted) }
code { display: block; padding: 8px 12px; border: 1px solid var(--line); border-radius: 6px; font: 13px/1.5 ui-monospace, monospace; user-select: all }
footer { margin-top: 24px; color: var(--muted); font-size: 12px }
`
