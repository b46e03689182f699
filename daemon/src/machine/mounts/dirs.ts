import { closeSync, constants, ftruncateSync, mkdirSync, openSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { addresses } from '../../contracts/keeper/index.ts'
import { layoutOf, readOrEmpty, type Environment } from '../../shared/system/index.ts'

export type ColonyDirs = ReturnType<typeof colonyDirs>

/** What a colony owns on the host besides its workspace. */
export function colonyDirs({ home }: Environment, id: string) {
  const root = join(layoutOf(home).coloniesDir, id)
  return {
    root,
    tmp: join(root, 'tmp'),
    data: join(root, 'data'),
    databaseSockets: join(root, 'database-sockets'),
    agent: join(root, 'agent'),
    jj: join(root, 'jj'),
    /** What a fork gets from its parent, while it is on its way. */
    inheritance: join(root, 'inheritance'),
    hosts: join(root, 'hosts'),
    resolvConf: join(root, 'resolv.conf'),
    profile: join(root, 'profile'),
  }
}

export function prepareDirs(dirs: ColonyDirs): void {
  for (const dir of [dirs.tmp, dirs.data, dirs.agent]) mkdirSync(dir, { recursive: true })
  // The uplink passes questions on to the host's resolver, also one on the host's loopback.
  const settings = readOrEmpty('/etc/resolv.conf').match(/^(search|domain|options)\s.*$/gm) ?? []
  overwrite(dirs.resolvConf, [`nameserver ${addresses.resolver}`, ...settings, ''].join('\n'))
  overwrite(dirs.profile, keepingPath(readOrEmpty('/etc/profile')))
}

/** Debian's profile resets `PATH`, and some agents run every command in a login shell. */
function keepingPath(profile: string): string {
  return [
    'colony_path=$PATH',
    profile,
    '[ "$PATH" = "$colony_path" ] || PATH=$colony_path:$PATH',
    'unset colony_path\n',
  ].join('\n')
}

export function writeHosts(dirs: ColonyDirs, hostname: string, previewHosts: string[]) {
  const lines = [
    '127.0.0.1 localhost',
    `127.0.0.1 ${hostname}`,
    ...previewHosts.map((host) => `${addresses.gateway} ${host}`),
    readOrEmpty('/etc/hosts'),
  ]
  overwrite(dirs.hosts, lines.join('\n'))
}

/** In place, for a sandbox that has it mounted. Emptying it first would make ext4 flush it. */
function overwrite(path: string, text: string): void {
  const file = openSync(path, constants.O_WRONLY | constants.O_CREAT)
  try {
    writeFileSync(file, text)
    ftruncateSync(file, Buffer.byteLength(text))
  } finally {
    closeSync(file)
  }
}
