import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer, type AddressInfo, type Server } from 'node:net'
import { ColonyError } from '#proto/errors'

export interface PortChoice {
  /** What the port is for, as in "the API". */
  purpose: string
  variable: string
  /** It must be free on each of them. */
  hosts: readonly string[]
  configured: number | undefined
  remembered: number | undefined
  defaults: readonly number[]
  alsoUdp?: boolean
}

/**
 * A port that is set must be free. Otherwise: the one used last time, a default, or any free one,
 * which the notice then explains.
 */
export async function choosePort(choice: PortChoice): Promise<{ port: number; notice?: string }> {
  const { purpose, variable, configured, remembered, defaults } = choice
  if (configured !== undefined) {
    return {
      port: await tryPort(choice, configured).catch((cause: unknown) => {
        throw portRefused(choice, configured, cause)
      }),
    }
  }
  const usual = remembered === undefined ? defaults : [remembered, ...defaults]
  for (const port of usual) {
    if (await tryPort(choice, port).catch(() => 0)) return { port }
  }
  const port = await tryPort(choice, 0).catch((cause: unknown) => {
    throw portRefused(choice, 0, cause)
  })
  const taken = `Port ${remembered ?? defaults.at(-1) ?? 0} is taken`
  return {
    port,
    notice: `${taken}, so Colony uses ${port} for ${purpose}. ${variable} chooses another.`,
  }
}

export async function listenOn(host: string, port: number): Promise<Server> {
  const server = createServer().listen({ host, port, backlog: 4096 })
  await once(server, 'listening')
  return server
}

async function tryPort({ hosts, alsoUdp }: PortChoice, port: number): Promise<number> {
  for (const host of hosts) port = await tryAddress(host, port, alsoUdp)
  return port
}

async function tryAddress(host: string, port: number, alsoUdp = false): Promise<number> {
  const server = await listenOn(host, port)
  const bound = (server.address() as AddressInfo).port
  server.close()
  if (alsoUdp) {
    await using socket = createSocket('udp4')
    await once(socket.bind(bound, host), 'listening')
  }
  return bound
}

function portRefused({ variable, hosts }: PortChoice, port: number, cause: unknown): ColonyError {
  const { code } = cause as NodeJS.ErrnoException
  if (code === 'EADDRNOTAVAIL') {
    return new ColonyError(
      'invalid_config',
      `${hosts.at(-1) ?? ''} is not an address of this machine.`,
      {
        hint: 'Correct COLONY_LISTEN, or unset it.',
      },
    )
  }
  const reason = code === 'EACCES' ? 'only root may listen on it' : 'it is already in use'
  return new ColonyError('port_in_use', `${variable} asks for port ${port}, but ${reason}.`, {
    hint: `Set ${variable} to a free port, or unset it and Colony picks one.`,
    cause,
  })
}
