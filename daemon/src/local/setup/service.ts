import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import { daemonArguments, layoutOf, type Environment } from '../../shared/system/index.ts'
import { complaintOf } from './apt.ts'
import { renderUnit } from './rules/unit.ts'

const unitName = 'colony.service'
const settings = /^(PATH|SHELL|LANG|CADDY_ADMIN_PORT|MYCELIUM_PORT|COLONY_(?!TOKEN$|URL$)\w+)$/

/** Installs and enables a systemd user unit with the settings of now. Gives its path and its start. */
export async function installService(environment: Environment) {
  const { variables, userHome, home, toolsDir } = environment
  const systemctl = async (...args: string[]) => {
    const options = { env: variables, extendEnv: false, reject: false } as const
    const result = await execa('systemctl', ['--user', ...args], options)
    if (!result.failed) return
    throw new ColonyError('unavailable', `systemd failed: ${complaintOf(result)}`, {
      hint: 'The service needs a systemd user session. Without one, run: colony up',
    })
  }
  // Where there is no systemd, this fails before anything is written.
  await systemctl('show-environment')

  const configHome = variables.XDG_CONFIG_HOME || join(userHome, '.config')
  const path = join(configHome, 'systemd/user', unitName)
  const kept = Object.entries(variables).filter(([name]) => settings.test(name))
  const unit = renderUnit({
    argv: [process.execPath, ...daemonArguments('supervisor')],
    variables: { ...Object.fromEntries(kept), COLONY_HOME: home, COLONY_TOOLS: toolsDir },
    secretsFile: layoutOf(home).serviceSecrets,
  })
  await mkdir(dirname(path), { recursive: true })
  await writeFile(path, unit)
  await systemctl('daemon-reload')
  await systemctl('enable', unitName)
  return { path, start: () => systemctl('restart', unitName) }
}
