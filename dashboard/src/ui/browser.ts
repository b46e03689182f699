import { createSignal, type Accessor } from 'solid-js'

const [nowMs, setNowMs] = createSignal(Date.now())
setInterval(() => setNowMs(Date.now()), 1000)
export { nowMs }

export const isPhone = matches('(max-width: 760px)')
const prefersDark = matches('(prefers-color-scheme: dark)')
export const [theme, setTheme] = remembered<'system' | 'light' | 'dark'>('theme', 'system')
export const isDark = (): boolean => (theme() === 'system' ? prefersDark() : theme() === 'dark')

/** A signal that outlasts the page. */
export function remembered<T>(key: string, initial: T): [Accessor<T>, (value: T) => void] {
  const [value, setValue] = createSignal(
    (JSON.parse(localStorage.getItem(key) ?? 'null') as T | null) ?? initial,
  )
  const save = (next: T) => {
    setValue(() => next)
    localStorage.setItem(key, JSON.stringify(next))
  }
  return [value, save]
}

function matches(query: string): Accessor<boolean> {
  const media = matchMedia(query)
  const [isMatch, setMatch] = createSignal(media.matches)
  media.addEventListener('change', () => setMatch(media.matches))
  return isMatch
}
