// Reads the firewall's `log group` over netlink. The numbers are from linux/netfilter/nfnetlink_log.h.
import { closeSync, readSync, writeSync } from 'node:fs'
import { systemError } from '../../../shared/native/index.ts'
import { refusalLogGroup } from '../firewall.ts'

const NFULNL_MSG_CONFIG = 0x401
const [NLM_F_REQUEST, NLM_F_ACK] = [1, 4]
const [NFULA_CFG_CMD, NFULA_CFG_MODE, NFULA_CFG_QTHRESH] = [1, 2, 5]
const [NFULNL_CFG_CMD_BIND, NFULNL_COPY_PACKET] = [1, 2]
const NFULA_PAYLOAD = 9
const headerBytes = 20
const copiedBytes = 64
const protocols: Partial<Record<number, string>> = { 6: 'TCP', 17: 'UDP' }

/** Node cannot wait on a netlink socket. Between two looks, its buffer bounds a flood. */
const pollMs = 250
const maxPacketsPerPoll = 512
const message = Buffer.alloc(1024)

/** Takes over `fd`, a netfilter socket, and reports where each refused packet was going. */
export function watchRefusedPackets(fd: number, report: (target: string) => void): Disposable {
  using parts = new DisposableStack()
  parts.defer(() => closeSync(fd))
  subscribe(fd)
  const drain = () => {
    for (let count = 0; count < maxPacketsPerPoll; count++) {
      const received = receive(fd)
      if (!received) return
      const packet = packetIn(received)
      if (packet) report(targetOf(packet))
    }
  }
  parts.defer(drain)
  parts.adopt(setInterval(drain, pollMs), clearInterval)
  return parts.move()
}

function subscribe(fd: number): void {
  const attribute = (type: number, value: number[]) => [4 + value.length, 0, type, 0, ...value]
  const request = Buffer.from([
    ...Buffer.alloc(headerBytes),
    ...attribute(NFULA_CFG_CMD, [NFULNL_CFG_CMD_BIND, 0, 0, 0]),
    ...attribute(NFULA_CFG_MODE, [0, 0, 0, copiedBytes, NFULNL_COPY_PACKET, 0, 0, 0]),
    // One packet to a message.
    ...attribute(NFULA_CFG_QTHRESH, [0, 0, 0, 1]),
  ])
  request.writeUInt32LE(request.length)
  request.writeUInt16LE(NFULNL_MSG_CONFIG, 4)
  request.writeUInt16LE(NLM_F_REQUEST | NLM_F_ACK, 6)
  request.writeUInt16BE(refusalLogGroup, 18)
  writeSync(fd, request)
  readSync(fd, message)
  const errno = -message.readInt32LE(16)
  if (errno) throw systemError('nfnetlink_log', errno)
}

function receive(fd: number): Buffer | undefined {
  try {
    return message.subarray(0, readSync(fd, message))
  } catch {
    // Nothing is waiting, or the buffer has overflowed, which the kernel says once.
    return undefined
  }
}

function packetIn(received: Buffer): Buffer | undefined {
  for (let at = headerBytes; at + 4 <= received.length;) {
    const length = Math.max(4, received.readUInt16LE(at))
    if (received.readUInt16LE(at + 2) === NFULA_PAYLOAD)
      return received.subarray(at + 4, at + length)
    at += Math.ceil(length / 4) * 4
  }
  return undefined
}

function targetOf(packet: Buffer): string {
  const address = packet.subarray(16, 20).join('.')
  const protocol = protocols[packet.readUInt8(9)]
  const portAt = (packet.readUInt8(0) & 0xf) * 4 + 2
  if (!protocol || portAt + 2 > packet.length) return address
  return `${address}:${packet.readUInt16BE(portAt)} (${protocol})`
}
