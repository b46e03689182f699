// A network namespace belongs to a thread, and a socket stays in the namespace that it was made
// in. This thread visits sandboxes to make sockets, and hands their descriptors to the main thread.
import { closeSync } from 'node:fs'
import { constants } from 'node:os'
import { parentPort } from 'node:worker_threads'
import { bind, joinNamespace, O_CLOEXEC, systemError } from '../../shared/native/index.ts'

export type SocketOrder = { pid: number } & (
  | { action: 'connect'; port: number }
  | { action: 'bind'; address: string; port: number; transparent?: boolean }
  | { action: 'bind_datagrams'; address: string; port: number }
  | { action: 'netfilter' }
)
export type SocketAnswer = { fd: number } | { code: string | undefined; message: string }

const socket = bind('int socket(int family, int type, int protocol)')
const connect = bind('int connect(int fd, const void *address, int length)')
const bindAddress = bind('int bind(int fd, const void *address, int length)')
const getOption = bind('int getsockopt(int fd, int level, int name, int *value, int *length)')
const setOption = bind('int setsockopt(int fd, int level, int name, const int *value, int length)')

const [AF_INET, AF_INET6, AF_NETLINK] = [2, 10, 16]
const NETLINK_NETFILTER = 12
const [SOCK_STREAM, SOCK_DGRAM, SOCK_NONBLOCK] = [1, 2, 0x800]
const [SOL_IP, IP_TRANSPARENT] = [0, 19]
const [SOL_SOCKET, SO_REUSEADDR, SO_ERROR] = [1, 2, 4]
const on = Int32Array.of(1)

parentPort?.on('message', (order: SocketOrder) => parentPort?.postMessage(answer(order)))

function answer(order: SocketOrder): SocketAnswer {
  try {
    joinNamespace(order.pid, 'net')
    return { fd: open(order) }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    return { code, message }
  }
}

function open(order: SocketOrder): number {
  switch (order.action) {
    case 'connect':
      return connectedToLoopback(order.port)
    case 'bind':
      return bound(order)
    case 'bind_datagrams': {
      const bindTo = (fd: number, address: Buffer) => bindAddress(fd, address, address.length)
      return withSocket(order.address, order.port, bindTo, SOCK_DGRAM)
    }
    case 'netfilter':
      return socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK | O_CLOEXEC, NETLINK_NETFILTER)
  }
}

function bound(order: SocketOrder & { action: 'bind' }): number {
  return withSocket(order.address, order.port, (fd, address) => {
    setOption(fd, SOL_SOCKET, SO_REUSEADDR, on, 4)
    if (order.transparent) setOption(fd, SOL_IP, IP_TRANSPARENT, on, 4)
    bindAddress(fd, address, address.length)
  })
}

/** Dev servers bind either loopback address. */
function connectedToLoopback(port: number): number {
  try {
    return withSocket('127.0.0.1', port, connectNow)
  } catch {
    return withSocket('::1', port, connectNow)
  }
}

/** Never blocks, or one server's full backlog would hold up every colony. */
function connectNow(fd: number, address: Buffer): void {
  try {
    connect(fd, address, address.length)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).errno !== constants.errno.EINPROGRESS) throw error
  }
  // On the loopback, a refusal has arrived by the time connect returns.
  const failure = new Int32Array(1)
  getOption(fd, SOL_SOCKET, SO_ERROR, failure, Int32Array.of(4))
  if (failure[0]) throw systemError('connect', failure[0])
}

function withSocket(
  host: string,
  port: number,
  use: (fd: number, address: Buffer) => void,
  type = SOCK_STREAM,
) {
  const address = socketAddress(host, port)
  const fd = socket(address.readUInt16LE(), type | SOCK_NONBLOCK | O_CLOEXEC, 0)
  try {
    use(fd, address)
    return fd
  } catch (error) {
    closeSync(fd)
    throw error
  }
}

/** A `sockaddr_in`, or for `::1` a `sockaddr_in6`. */
function socketAddress(host: string, port: number): Buffer {
  const isV6 = host === '::1'
  const address = Buffer.alloc(isV6 ? 28 : 16)
  address.writeUInt16LE(isV6 ? AF_INET6 : AF_INET)
  address.writeUInt16BE(port, 2)
  if (isV6) address[23] = 1
  else address.set(host.split('.').map(Number), 4)
  return address
}
