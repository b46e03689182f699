import { globSync } from 'node:fs'
import { execa } from 'execa'
import { findProgram, searchPath, type Environment } from '../../daemon/src/shared/system/index.ts'

export interface SystemPackage {
  /** Debian's name for it. */
  name: string
  /** A scenario whose source matches this needs the package. */
  usedBy: RegExp
  isInstalled: (environment: Environment) => boolean | Promise<boolean>
}

/** The packages that only scenarios use. `colony setup` installs those that Colony runs. */
export const systemPackages: SystemPackage[] = [
  { name: 'curl', usedBy: /\bcurl\b/, isInstalled: onPath('curl') },
  { name: 'git-lfs', usedBy: /\blfs\b/, isInstalled: onPath('git-lfs') },
  { name: 'chromium', usedBy: /\bchromium\b/, isInstalled: onPath('chromium') },
  { name: 'less', usedBy: /\bless\b/, isInstalled: onPath('less') },
  { name: 'zsh', usedBy: /\bzsh\b/, isInstalled: onPath('zsh') },
  { name: 'fish', usedBy: /\bfish\b/, isInstalled: onPath('fish') },
  { name: 'nix-bin', usedBy: /\bnix\b/, isInstalled: onPath('nix') },
  { name: 'systemd', usedBy: /\bsystem(d|ctl)\b/, isInstalled: onPath('systemctl') },
  { name: 'cargo', usedBy: /\b(cargo|rust)(\b|_)/, isInstalled: runs('cargo', '--version') },
  {
    name: 'python3-venv',
    usedBy: /\bpython/,
    isInstalled: runs('python3', '-c', 'import ensurepip'),
  },
  {
    name: 'postgresql',
    usedBy: /\bpostgres/,
    // A client such as psql says nothing of the server.
    isInstalled: () => globSync('/usr/lib/postgresql/*/bin/initdb').length > 0,
  },
  {
    name: 'mariadb-server',
    usedBy: /\b(mariadb|mysql)\b/,
    isInstalled: () => findProgram('mariadb-install-db', ['/usr/bin']) !== undefined,
  },
  // A Node of another version than the one that runs the scenario.
  { name: 'nodejs', usedBy: /\/usr\/bin\/node\b/, isInstalled: runs('node', '--version') },
]

function onPath(program: string) {
  return (environment: Environment) => findProgram(program, searchPath(environment)) !== undefined
}

/** Scenarios see only the system's programs, not those of rustup or pyenv. */
function runs(program: string, ...args: string[]) {
  const options = { reject: false, extendEnv: false, env: { PATH: '/usr/local/bin:/usr/bin' } }
  return async () => !(await execa(program, args, options)).failed
}
