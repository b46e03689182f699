import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer, type IncomingMessage } from 'node:http'
import type { Logger } from 'pino'
import type { Colony } from '#proto'
import type { Gate } from './gate.ts'
import { colonyIdHeader, questions } from './rules/caddy-config.ts'
import { gateQuestion } from './rules/caddy-gate.ts'
import { parseHost, type PreviewAddress } from './rules/hosts.ts'
import { noticeOf, unknownHost } from './rules/notices.ts'
import { answerWith, type Answer } from './rules/page.ts'

/** Gives the colony at an address after a fresh look, and whether that port has a socket. */
export type Visit = (
  address: PreviewAddress,
) => Promise<{ colony: Colony; isOpen: boolean } | undefined>

/** Answers Caddy about requests that have reached no app: with a page, or with where to go. */
export async function serveNotices(
  socket: string,
  { visit, gate }: { visit: Visit; gate: Gate },
  log: Logger,
): Promise<void> {
  // All previews' cookies for the domain come along, and a long path comes as a header.
  const server = createServer({ maxHeaderSize: 1024 * 1024 }, (request, response) => {
    const answer =
      request.url === gateQuestion ? gate.answer(request.headers) : explain(request, visit)
    answer
      .then(({ status, headers, body }) => response.writeHead(status, headers).end(body))
      .catch((error: unknown) => {
        log.warn({ err: error }, 'a preview could not be looked up')
        response.destroy()
      })
  })
  rmSync(socket, { force: true })
  await once(server.listen(socket).unref(), 'listening')
}

async function explain({ url, headers }: IncomingMessage, visit: Visit): Promise<Answer> {
  const host = headers.host ?? ''
  const address = parseHost(host)
  const found = address && (await visit(address))
  if (found?.isOpen && url === questions.noSocket)
    return { status: 204, headers: { [colonyIdHeader]: found.colony.id } }
  return answerWith(found ? noticeOf(found.colony, address.port) : unknownHost(host))
}
