import { existsSync } from 'node:fs'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Environment } from '../../shared/system/index.ts'
import { check, type Check } from './check.ts'

export function checkHome({ home }: Environment): Promise<Check> {
  const dir = nearestExisting(home)
  return check(
    'COLONY_HOME',
    async () => {
      const probeDir = await mkdtemp(join(dir, '.colony-doctor-'))
      try {
        await writeFile(join(probeDir, 'probe'), 'probe')
      } finally {
        await rm(probeDir, { recursive: true })
      }
      return dir === home ? `${home} is writable` : `${home} can be created`
    },
    (complaint) =>
      /ENOSPC|EDQUOT/.test(complaint)
        ? `Free some space on the disk of ${dir}.`
        : `Make ${dir} a folder that you can write to, or set COLONY_HOME to one.`,
  )
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path))
}
