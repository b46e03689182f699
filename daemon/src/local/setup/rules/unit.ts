import type { Variables } from '../../../shared/system/index.ts'

interface Service {
  argv: string[]
  variables: Variables
  /** For what must not stand in the unit, which systemd shows to anyone who asks. */
  secretsFile: string
}

/** A systemd unit for the supervisor alone. */
export function renderUnit({ argv, variables, secretsFile }: Service): string {
  const settings = Object.entries(variables).map(([name, value]) => quote(`${name}=${value}`))
  // systemd puts variables into arguments, but not into the program's path.
  const words = argv.map((word, index) => quote(index > 0 ? word.replaceAll('$', '$$$$') : word))
  return `# Written by: colony setup --service
[Unit]
Description=Colony's supervisor

[Service]
ExecStart=${words.join(' ')}
${settings.map((setting) => `Environment=${setting}`).join('\n')}
EnvironmentFile=-${secretsFile.replaceAll('%', '%%')}
WorkingDirectory=/
Restart=on-failure
# Colonies, agents and previews outlive the supervisor. To end them too: colony down
KillMode=process

[Install]
WantedBy=default.target
`
}

/** systemd reads JSON's escapes, and takes `%` for the start of a specifier. */
const quote = (word: string) => JSON.stringify(word).replaceAll('%', '%%')
