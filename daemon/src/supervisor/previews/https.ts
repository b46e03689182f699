import { access } from 'node:fs/promises'
import { join } from 'node:path'
import { layoutOf, type Environment } from '../../shared/system/index.ts'
import { domains, otherDashboardHosts } from './rules/hosts.ts'

/** The part of Caddy's first config that gives it certificates. It never asks a public CA. */
export function certificateConfig(environment: Environment) {
  const { https, home } = environment
  if (!https) return {}
  const storage = { module: 'file_system', root: layoutOf(home).certificatesDir }
  if (https !== 'local')
    return { storage, apps: { tls: { certificates: { load_files: [https] } } } }
  const tls = {
    certificates: { automate: namesOf(environment) },
    automation: { policies: [{ issuers: [{ module: 'internal' }] }] },
  }
  const pki = { certificate_authorities: { local: { name: 'Colony', install_trust: false } } }
  return { storage, apps: { tls, pki } }
}

/** Caddy makes them in the background, and a reload would interrupt that. */
export async function requireCertificates(environment: Environment): Promise<void> {
  if (environment.https !== 'local') return
  const dir = join(layoutOf(environment.home).certificatesDir, 'certificates/local')
  const files = namesOf(environment).map((name) => name.replace('*', 'wildcard_'))
  await Promise.all(files.map((name) => access(join(dir, name, `${name}.json`))))
}

function namesOf(environment: Environment): string[] {
  const own = Object.values(domains).flatMap((domain) => [domain, `*.${domain}`])
  return [...own, ...otherDashboardHosts(environment)]
}
