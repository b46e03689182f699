import type { ProjectFiles } from './guess.ts'

/** A Procfile names the binary that a deployment builds from the module. A checkout has none. */
export function fromGoSource(command: string, files: ProjectFiles): string {
  const module = /^module\s+"?([^\s"]+)/m.exec(files.get('go.mod') ?? '')?.[1]
  const binary = module
    ?.replace(/\/v\d+$/, '')
    .split('/')
    .at(-1)
  const [, program, rest = ''] = /^(?:\.\/)?(?:bin\/)?(\S+)(.*)$/.exec(command) ?? []
  return binary && program === binary && files.has('main.go') ? `go run .${rest}` : command
}
