import type { Environment } from '../../../shared/system/index.ts'
import type { Tool } from './toolset.ts'

const commands: Partial<Record<Tool, [main: string, ...others: string[]]>> = {
  node: ['node', 'npm', 'npx'],
  rust: ['rustc', 'cargo', 'rustdoc', 'rustfmt', 'cargo-fmt', 'cargo-clippy', 'clippy-driver'],
  python: ['python3'],
  go: ['go', 'gofmt'],
}

export const commandsOf = (tool: Tool): [string, ...string[]] => commands[tool] ?? [tool]

interface Questions {
  versionArgs?: string[]
  /** Make it print where it really is, or the folder that it is `below`. */
  pathArgs: string[]
  below?: string
}

export const questions: Partial<Record<Tool, Questions>> = {
  node: { pathArgs: ['-p', 'process.execPath'] },
  rust: { pathArgs: ['--print', 'sysroot'], below: 'bin/rustc' },
  python: { pathArgs: ['-c', 'import sys; print(sys.executable)'] },
  go: { versionArgs: ['version'], pathArgs: ['env', 'GOROOT'], below: 'bin/go' },
}

/** Globs for the versions that a machine may have besides the one on its `PATH`. */
export function installPatterns(tool: Tool, environment: Environment, path: string[]): string[] {
  const { userHome: home, toolsDir, variables } = environment
  const data = variables.XDG_DATA_HOME ?? `${home}/.local/share`
  const mise = `${variables.MISE_DATA_DIR ?? `${data}/mise`}/installs`
  const patterns: Partial<Record<Tool, string[]>> = {
    node: [
      `${variables.NVM_DIR ?? `${home}/.nvm`}/versions/node/*/bin/node`,
      `${mise}/node/*/bin/node`,
      `${toolsDir}/bin/node`,
    ],
    rust: [`${variables.RUSTUP_HOME ?? `${home}/.rustup`}/toolchains/*/bin/rustc`],
    python: [
      `${variables.UV_PYTHON_INSTALL_DIR ?? `${data}/uv/python`}/*/bin/python3`,
      `${variables.PYENV_ROOT ?? `${home}/.pyenv`}/versions/*/bin/python3`,
      `${mise}/python/*/bin/python3`,
      ...path.map((dir) => `${dir}/python3.{[0-9],[0-9][0-9]}`),
    ],
    go: [`${mise}/go/*/bin/go`, '/usr/lib/go-*/bin/go', '/usr/local/go/bin/go'],
  }
  return patterns[tool] ?? []
}
