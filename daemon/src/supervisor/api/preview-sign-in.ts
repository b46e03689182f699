import type { FastifyInstance } from 'fastify'
import { z } from 'zod'
import { ColonyError, may, parseInput } from '#proto'
import { sessionMs } from '../access/index.ts'
import { parseHost, previewCookie, signInPage, signInPath } from '../previews/index.ts'
import type { Daemon } from './daemon.ts'
import { signedInBrowser } from './sign-in.ts'

const Detour = z.object({ preview: z.string(), path: z.string().startsWith('/') })

/**
 * A preview never sees the dashboard's cookie, so it sends a browser here for one that opens only
 * previews and ends with the session. Any site may do that: all that it causes is the way back.
 */
export function addPreviewSignIn(app: FastifyInstance, { access }: Daemon): void {
  app.get(signInPath, { config: { isOpen: true } }, (request, reply) => {
    const { preview, path } = parseInput(Detour, request.query)
    const host = `${preview}.${request.host}`
    const address = parseHost(host)
    const back = URL.parse(`http://${host}${path}`)
    if (!address || !back) {
      throw new ColonyError('invalid_request', `${JSON.stringify(host)} is not a preview.`, {
        hint: "Open the preview's own URL.",
      })
    }
    const caller = signedInBrowser(request, access)
    if (!caller || !may(caller, 'colonies:read')) {
      const { status, headers, body } = signInPage(address.colony)
      return reply.code(status).headers(headers).send(body)
    }
    const issued = access.credentials.issue(
      {
        kind: 'preview',
        user: caller.name,
        role: ['colonies:read'],
        parentId: caller.credentialId,
      },
      Math.min(sessionMs, caller.expiresAtMs - Date.now()),
    )
    return reply
      .header('set-cookie', previewCookie(issued, { ...address, ...request.peer }))
      .header('cache-control', 'no-store')
      .redirect(`//${host}${back.pathname}${back.search}`, 303)
  })
}
