import { createSocket, type Socket } from 'node:dgram'
import { once } from 'node:events'
import { connect, createServer, type Server } from 'node:net'
import { layoutOf, type Environment } from '../../shared/system/index.ts'
import { check, type Check } from './check.ts'

const loopback = '127.0.0.1'

/** Only what the user has set can fail: Colony picks the other ports itself. */
export async function checkPorts(environment: Environment): Promise<Check[]> {
  const { listen, apiPort, previewPort, httpsPort, dnsPort, caddyAdminPort } = environment
  const settings = [
    { name: 'COLONY_LISTEN', port: listen === loopback ? undefined : 0, host: listen },
    { name: 'COLONY_PORT', port: apiPort, host: listen },
    { name: 'COLONY_PREVIEW_PORT', port: previewPort, host: listen },
    { name: 'COLONY_HTTPS_PORT', port: httpsPort, host: listen },
    { name: 'COLONY_DNS_PORT', port: dnsPort, host: listen },
    { name: 'CADDY_ADMIN_PORT', port: caddyAdminPort, host: loopback },
  ]
  const checks = []
  for (const { name, port, host } of settings) {
    if (port === undefined) continue
    const probe = () => tryPort(name, host, port, environment)
    checks.push(await check(name, probe, (complaint) => portFix(complaint, name, port)))
  }
  return checks
}

async function tryPort(
  name: string,
  host: string,
  port: number,
  environment: Environment,
): Promise<string> {
  try {
    await bindAndClose(createServer((socket) => socket.destroy()).listen(port, host))
    if (name === 'COLONY_DNS_PORT') await bindAndClose(createSocket('udp4').bind(port, host))
    return port === 0 ? `${host} is an address of this machine` : `${host}:${port} is free`
  } catch (error) {
    if (!String(error).includes('EADDRINUSE')) throw error
    if (await isColonyUp(environment)) return `${port} is in use, and Colony is up`
    if (name === 'CADDY_ADMIN_PORT' && (await isCaddy(port))) return `a Caddy answers on ${port}`
    throw error
  }
}

async function bindAndClose(listener: Server | Socket): Promise<void> {
  try {
    await once(listener, 'listening')
  } finally {
    listener.close()
  }
}

function portFix(complaint: string, name: string, port: number): string {
  if (complaint.includes('EADDRNOTAVAIL')) return 'Set COLONY_LISTEN to an address of this machine.'
  if (complaint.includes('EACCES')) {
    return `Set ${name} to 1024 or above, or run: sudo sysctl -w net.ipv4.ip_unprivileged_port_start=${port}`
  }
  return `Stop what uses port ${port}, or unset ${name} and let Colony choose.`
}

async function isColonyUp({ home }: Environment): Promise<boolean> {
  const socket = connect(layoutOf(home).apiSocket)
  try {
    await once(socket, 'connect')
    return true
  } catch {
    return false
  } finally {
    socket.destroy()
  }
}

async function isCaddy(port: number): Promise<boolean> {
  try {
    const url = `http://${loopback}:${port}/reverse_proxy/upstreams`
    const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(5000) })
    return Array.isArray(await response.json())
  } catch {
    return false
  }
}
