import { fromGoSource } from './go.ts'
import type { Guess, GuessedService, ProjectFiles } from './guess.ts'
import { devService, portOf } from './package-json.ts'
import { defaultPort, readsPortVariable } from './servers.ts'

/** Between the ports of two processes that both take theirs from `PORT`. */
const portStep = 100

export function readProcfile(text: string, files: ProjectFiles): Guess {
  const services: GuessedService[] = []
  const processes = [...text.matchAll(/^([\w-]+):[ \t]*(\S.*)$/gm)]
    .map(([, name = '', command = '']) => ({ name, command: fromGoSource(command.trim(), files) }))
    // `release` runs once for each deployment.
    .filter(({ name }) => name !== 'release')
    .sort((a, b) => Number(b.name === 'web') - Number(a.name === 'web'))
  for (const { name, command } of processes) {
    // `npm start` is for production, and often needs a build.
    const dev = name === 'web' && /^(npm|pnpm|yarn|bun) (run )?start$/.test(command)
    let port = portOf(command, files) ?? (name === 'web' ? defaultPort : null)
    while (port && readsPortVariable(command) && services.some((other) => other.port === port)) {
      port += portStep
    }
    services.push((dev ? devService(files) : undefined) ?? { name, command, port })
  }
  return { services }
}
