/** One line of a git config, as `git config --list` gives it. */
export type Setting = readonly [key: string, value: string]

/** The lines of a config file that set each key, by the section's header and the key's name. */
export type SettingLines = Record<string, string>

/** What says which remotes and upstreams there are. Nothing here says how to log in. */
const shared = [
  /^remote\..+\.(url|pushurl|fetch|tagopt|prune|prunetags|skipfetchall|skipdefaultupdate)$/,
  /^branch\..+\.(remote|merge|rebase|pushremote|description)$/,
  /^(remotes\.[^.]+|remote\.pushdefault|checkout\.defaultremote)$/,
  /^(fetch\.(prune|prunetags)|pull\.(rebase|ff))$/,
]

/** The settings of the user's repository that a colony gets. Each remote leads to Colony's helper. */
export function settingsForColony(own: Setting[]): Setting[] {
  const kept = own.filter(([key]) => shared.some((rule) => rule.test(key)))
  const remotes = new Set(kept.flatMap(([key]) => /^(remote\..+)\.url$/.exec(key)?.[1] ?? []))
  return [
    ...kept.map(([key, value]): Setting => [
      key,
      /(url|remote|pushdefault)$/.test(key) ? withoutCredentials(value) : value,
    ]),
    ...[...remotes].map((remote): Setting => [`${remote}.vcs`, 'colony']),
  ]
}

/** Over SSH the user's name is part of the address. Elsewhere it may be a token, as may a query. */
export function withoutCredentials(url: string): string {
  if (url.startsWith('ext::')) return 'ext::hidden'
  const [, scheme, login = '', rest = ''] = /^(.*?:\/\/)(?:([^/]*)@)?([^?#]*)/s.exec(url) ?? []
  if (scheme === undefined) return url
  const user = scheme.includes('ssh') ? login.replace(/:.*/s, '') : ''
  return `${scheme}${user && `${user}@`}${rest}`
}

export function linesOf(settings: Setting[]): SettingLines {
  const escape = (text: string) => text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')
  const lines: SettingLines = {}
  for (const [key, value] of settings) {
    const [, section = '', sub, name = ''] = /^([^.]+)\.(?:(.*)\.)?([^.]+)$/s.exec(key) ?? []
    const header = sub === undefined ? `[${section}]` : `[${section} "${escape(sub)}"]`
    const text = /^[\w@%+=:,./*-]+$/.test(value) ? value : `"${escape(value)}"`
    const id = `${header}\n${name}`
    lines[id] = `${lines[id] ?? ''}\t${name} = ${text}\n`
  }
  return lines
}

/** Changes a config's text from `given` to `wanted`, except for the keys that the agent has set or unset. */
export function mergeSettings(config: string, given: SettingLines, wanted: SettingLines): string {
  const sections = splitSections(config)
  const present: SettingLines = {}
  for (const { id, text } of sections.flatMap(({ entries }) => entries))
    present[id] = `${present[id] ?? ''}${text}`
  const changed = new Set(
    Object.keys({ ...wanted, ...given }).filter(
      (id) => given[id] !== wanted[id] && present[id] === given[id],
    ),
  )
  const added = Map.groupBy(
    [...changed].filter((id) => id in wanted),
    (id) => id.slice(0, id.indexOf('\n')),
  )
  const takeAdded = (header: string) => {
    const ids = added.get(header) ?? []
    added.delete(header)
    return ids.map((id) => wanted[id])
  }
  const kept = sections.map(({ header, text, entries }) => {
    const lines = entries.filter(({ id }) => !changed.has(id)).map((entry) => entry.text)
    lines.push(takeAdded(header).join(''))
    return entries.length > 0 && lines.join('') === '' ? '' : text + lines.join('')
  })
  const appended = [...added.keys()].map((header) => `${header}\n${takeAdded(header).join('')}`)
  return [...kept, ...appended].join('')
}

function splitSections(config: string) {
  return config.split(/^(?=[ \t]*\[)/m).map((section) => {
    const [text = '', ...lines] = section.replace(/(?<=[^\n])$/, '\n').split(/(?<=\n)/)
    const header = text.trim()
    const idOf = (line: string) => `${header}\n${/^\s*([\w-]*)/.exec(line)?.[1]?.toLowerCase()}`
    return { header, text, entries: lines.map((line) => ({ id: idOf(line), text: line })) }
  })
}
