// The files in which other tools for parallel agents keep a project's set-up.
import { posix } from 'node:path'
import { z } from 'zod'
import type { Guess, ProjectFiles } from './guess.ts'
import { portOf } from './package-json.ts'
import { defaultPort } from './servers.ts'
import { linesOf, readJson, readToml, shellWord } from './text.ts'

const Words = z.array(z.coerce.string()).default([])

const NamedRun = z.object({
  command: z.string(),
  args: Words,
  default: z.boolean().default(false),
  options: z.object({ cwd: z.string().optional() }).optional(),
})
const Conductor = z.object({
  scripts: z
    .object({
      setup: z.string().optional(),
      run: z.union([z.string(), z.record(z.string(), NamedRun)]).optional(),
      archive: z.string().optional(),
    })
    .default({}),
  file_include_globs: z.union([z.string().transform(linesOf), z.array(z.string())]).default([]),
})

const CursorSteps = z.union([z.string(), z.array(z.string())]).optional()
const Cursor = z.object({ 'setup-worktree-unix': CursorSteps, 'setup-worktree': CursorSteps })

const Launch = z.object({
  configurations: z.array(
    z.object({
      name: z.string().default('web'),
      runtimeExecutable: z.string().optional(),
      runtimeArgs: Words,
      program: z.string().optional(),
      args: Words,
      port: z.coerce.number().optional(),
      cwd: z.string().optional(),
      env: z.record(z.string(), z.coerce.string()).optional(),
    }),
  ),
})

export const readConductorJson = (text: string, files: ProjectFiles): Guess =>
  readConductor(readJson(text), files)

export const readConductorToml = (text: string, files: ProjectFiles): Guess =>
  readConductor(readToml(text), files)

export function readCursor(text: string): Guess {
  const file = Cursor.parse(readJson(text))
  const steps = file['setup-worktree-unix'] ?? file['setup-worktree'] ?? []
  if (typeof steps === 'string') {
    const script = shellWord(posix.join('.cursor', steps))
    return { install: steps.endsWith('.sh') ? `bash ${script}` : script }
  }
  // Each step starts at the root, in a shell of its own.
  const apart = (step: string) =>
    /\bcd\b|[;|#\n]|&\s*$/.test(step) ? `bash -c ${shellWord(step)}` : forSh(step)
  return { install: steps.map(overCopies).map(apart).join(' && ') }
}

export function readLaunch(text: string, files: ProjectFiles): Guess {
  const local = (path: string) => path.replaceAll('${workspaceFolder}', '.')
  const services = Launch.parse(readJson(text)).configurations.flatMap((entry) => {
    const { name, program, runtimeArgs, args, cwd, env } = entry
    const executable = entry.runtimeExecutable ?? (program && 'node')
    // One with only a `url` attaches to a server that runs elsewhere.
    if (!executable) return []
    const words = [executable, ...runtimeArgs, ...(program ? [program] : []), ...args]
    const command = words
      .map((word) => (/^\$\{?PORT\}?$/.test(word) ? word : shellWord(local(word))))
      .join(' ')
    const port = entry.port ?? portOf(command, files) ?? defaultPort
    return { name, command, port, workingDir: cwd && local(cwd), env }
  })
  return { services }
}

function readConductor(values: unknown, files: ProjectFiles): Guess {
  const { scripts, file_include_globs: patterns } = Conductor.parse(values)
  const run = chooseRun(scripts.run)
  return {
    install: scripts.setup && forSh(overCopies(scripts.setup)),
    teardown: scripts.archive && forSh(scripts.archive),
    copy: patterns.filter((pattern) => !pattern.startsWith('!')).map(asGlob),
    services: run?.command
      ? [{ ...run, name: 'web', port: portOf(run.command, files) ?? defaultPort }]
      : [],
  }
}

/** Named run scripts are a menu, which may also hold tests and chores. */
function chooseRun(run: z.infer<typeof Conductor>['scripts']['run'] = {}) {
  if (typeof run === 'string') return { command: forSh(run) }
  const all = Object.values(run)
  const chosen = all.find((it) => it.default) ?? run.dev ?? (all.length === 1 ? all[0] : undefined)
  if (!chosen) return undefined
  const command = forSh([chosen.command, ...chosen.args.map(shellWord)].join(' '))
  return { command, workingDir: chosen.options?.cwd }
}

/** These scripts were written for bash or zsh, and Colony's lines run in `sh`. */
function forSh(script: string): string {
  const needsBash = /(^|\s)(source|\[\[|pushd|function)\s|&>|<\(|pipefail/.test(script)
  return needsBash ? `bash -c ${shellWord(script.trim())}` : script.trim()
}

/** `.env` files have been copied by the time that a script comes to link them. */
function overCopies(script: string): string {
  return script.replace(/\bln -s (?=[^&;\n]*\.env)/g, 'ln -sf ')
}

/** A pattern as in `.gitignore`, where one with no slash matches in any folder. */
function asGlob(pattern: string): string {
  return /\/./.test(pattern) ? pattern.replace(/^\//, '') : `**/${pattern}`
}
