import { globSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { installSystemPackages, setUp } from '../daemon/src/local/setup/index.ts'
import {
  findProgram,
  packageRoot,
  searchPath,
  type Environment,
} from '../daemon/src/shared/system/index.ts'
import { installPackages } from './packages.js'
import { build } from './prepare.ts'
import { report, runTask } from './task.ts'

/** Programs that only the tests run. */
const testPrograms = [
  { program: 'curl', debianPackage: 'curl' },
  { program: 'git-lfs', debianPackage: 'git-lfs' },
  { program: 'chromium', debianPackage: 'chromium' },
  { program: 'less', debianPackage: 'less' },
  { program: 'zsh', debianPackage: 'zsh' },
  { program: 'fish', debianPackage: 'fish' },
  { program: 'nix', debianPackage: 'nix-bin' },
  { program: 'systemctl', debianPackage: 'systemd' },
]

await runTask(async (environment) => {
  const run = execa({
    cwd: packageRoot,
    stdio: 'inherit',
    extendEnv: false,
    env: {
      ...environment.variables,
      PATH: [dirname(process.execPath), ...searchPath(environment)].join(':'),
      // Tests that move HOME still find the tools.
      COLONY_TOOLS: environment.toolsDir,
    },
  })
  const check = (script: string) => {
    report(`Checking ${script}`)
    return run('npm', ['run', '--silent', script])
  }
  const installTestPrograms = async () => {
    await setUp(environment, report)
    await installSystemPackages(await findMissing(environment), environment, report)
    await installPackages(join(packageRoot, 'e2e/programs'), process.execPath)
  }
  // Each of these keeps only one core busy, so the checks go on beside the first tests.
  const failedCheck = new AbortController()
  const built = build()
  const checks = Promise.all([check('lint'), built.then(() => check('types'))])
  checks.catch(() => failedCheck.abort())
  // apt is never left running by a failed step.
  for (const step of await Promise.allSettled([built, installTestPrograms()]))
    if (step.status === 'rejected') throw step.reason

  // Scenarios make namespaces of their own, for which an ordinary user needs a user namespace.
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user']
  const vitest = [join(packageRoot, 'node_modules/.bin/vitest'), 'run', ...process.argv.slice(2)]
  await run('unshare', [...asRoot, '--', ...vitest], { cancelSignal: failedCheck.signal }).finally(
    () => checks,
  )
})

async function findMissing(environment: Environment): Promise<string[]> {
  const missing = testPrograms
    .filter(({ program }) => !findProgram(program, searchPath(environment)))
    .map(({ debianPackage }) => debianPackage)
  // Scenarios see only the system's programs, not those of rustup or pyenv.
  const system = execa({
    reject: false,
    extendEnv: false,
    env: { PATH: '/usr/local/bin:/usr/bin' },
  })
  if ((await system('cargo', ['--version'])).failed) missing.push('cargo')
  if ((await system('python3', ['-c', 'import ensurepip'])).failed) missing.push('python3-venv')
  // A client such as psql says nothing of the server.
  if (globSync('/usr/lib/postgresql/*/bin/initdb').length === 0) missing.push('postgresql')
  if (!findProgram('mariadb-install-db', ['/usr/bin'])) missing.push('mariadb-server')
  // The runtimes' scenario needs a Node of another version than the one that runs it.
  if ((await system('node', ['--version'])).failed) missing.push('nodejs')

  return missing
}
