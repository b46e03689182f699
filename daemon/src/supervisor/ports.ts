import { bindingsOf, plainBindingsOf, type Previews } from './previews/index.ts'
import type { StateDb } from './state/index.ts'
import { choosePort, type Environment, type PortChoice } from '../shared/system/index.ts'

/** Settles the ports before anything starts, so that a taken one leaves nothing half made. */
export async function choosePorts(environment: Environment, db: StateDb, previews: Previews) {
  const notices: string[] = []
  const choose = async (
    key: 'apiPort' | 'previewPort' | 'httpsPort' | 'dnsPort',
    isHeld: boolean,
    choice: Omit<PortChoice, 'configured' | 'remembered'>,
  ) => {
    const remembered = db.setting(key)
    // What an earlier supervisor left running keeps its port.
    if (isHeld && remembered !== undefined) return remembered
    const { port, notice } = await choosePort({
      ...choice,
      configured: environment[key],
      remembered,
    })
    if (notice) notices.push(notice)
    return port
  }
  const hosts = bindingsOf(environment.listen)
  const plainHosts = plainBindingsOf(environment)
  const isServing = await previews.isServing()
  const ports = {
    apiPort: await choose('apiPort', false, {
      purpose: 'the API',
      variable: 'COLONY_PORT',
      hosts: plainHosts,
      defaults: [8000],
    }),
    previewPort: await choose('previewPort', isServing, {
      purpose: 'previews',
      variable: 'COLONY_PREVIEW_PORT',
      hosts: plainHosts,
      defaults: [80, 8080],
    }),
    httpsPort:
      environment.https &&
      (await choose('httpsPort', isServing, {
        purpose: 'HTTPS',
        variable: 'COLONY_HTTPS_PORT',
        hosts,
        defaults: [443, 8443],
      })),
    dnsPort: await choose('dnsPort', previews.pids.dnsmasq !== null, {
      purpose: 'DNS',
      variable: 'COLONY_DNS_PORT',
      hosts,
      defaults: [5354],
      alsoUdp: true,
    }),
  }
  for (const key of ['apiPort', 'previewPort', 'httpsPort', 'dnsPort'] as const) {
    const port = ports[key]
    if (port && db.setting(key) !== port) db.remember(key, port)
  }
  return { ...ports, notices }
}
