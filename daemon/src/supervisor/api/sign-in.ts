import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { z } from 'zod'
import { ColonyError, parseInput } from '#proto'
import { sessionMs, type Access, type Caller } from '../access/index.ts'
import { audit } from './audit.ts'
import type { Daemon } from './daemon.ts'
import { sendData } from './replies.ts'

const cookieName = 'colony_session'
const open = { config: { isOpen: true } }
const Login = z.object({
  name: z.string().trim().toLowerCase().max(128),
  password: z.string().max(1000),
})

/** The ways to get a cookie, and to give it up. With no Domain, it never goes to a preview. */
export function addSignIn(app: FastifyInstance, daemon: Daemon): void {
  const { access, signIn } = daemon
  const note = (request: FastifyRequest, user: string, via: string, error?: string) =>
    audit(daemon, request, { user, via, action: via === 'browser' ? 'signOut' : 'signIn', error })

  app.get<{ Querystring: { code?: unknown } }>('/sign-in', open, (request, reply) => {
    const session = signIn.withLink(String(request.query.code))
    if (session) {
      note(request, session.credential.user, 'link')
      setCookie(reply, session.secret)
    }
    return reply.redirect('/colonies', 303)
  })

  app.post('/sign-in', open, async (request, reply) => {
    const { name, password } = parseInput(Login, request.body)
    const { secret } = await signIn
      .withPassword(name, password, request.peer.address)
      .catch((cause: unknown) => {
        const { code } = ColonyError.from(cause)
        // What is no user's name may be a password in the wrong field.
        if (code !== 'rate_limited')
          note(request, access.users.find(name)?.name ?? 'unknown', 'password', code)
        throw cause
      })
    note(request, name, 'password')
    return sendData(setCookie(reply, secret), { data: null })
  })

  app.post('/sign-out', open, (request, reply) => {
    const caller = sessionOf(request, daemon)
    if (caller?.credentialId) {
      note(request, caller.name, 'browser')
      access.credentials.revoke(caller.credentialId)
    }
    return sendData(setCookie(reply, ''), { data: null })
  })
}

export async function requireLogin(request: FastifyRequest, daemon: Daemon): Promise<Caller> {
  const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1]
  return (
    (bearer === undefined ? sessionOf(request, daemon) : undefined) ??
    daemon.access.requireBearer(bearer)
  )
}

/** Whoever has the cookie, whichever page has caused the request. */
export function signedInBrowser({ headers }: FastifyRequest, access: Access): Caller | undefined {
  // A preview can add cookies of this name for the whole domain, so each of them is tried.
  const secrets = (headers.cookie ?? '').matchAll(
    new RegExp(`(?:^|; *)${cookieName}=([\\w-]+)`, 'g'),
  )
  return secrets.map(([, secret = '']) => access.find('session', secret)).find(Boolean)
}

function sessionOf(request: FastifyRequest, { access }: Daemon): Caller | undefined {
  const { headers, method } = request
  const caller = signedInBrowser(request, access)
  // Previews are on the dashboard's site, so SameSite does not keep them from using its cookie.
  const { origin, upgrade, 'sec-fetch-site': site = 'none' } = headers
  const isOwn =
    (origin !== undefined || (method === 'GET' && !upgrade)) &&
    ['same-origin', 'none'].includes(site)
  if (!caller || isOwn) return caller
  throw new ColonyError('forbidden', "Only the dashboard's own pages may use its cookie.", {
    hint: 'Send a token as: Authorization: Bearer TOKEN',
  })
}

function setCookie(reply: FastifyReply, secret: string): FastifyReply {
  const attributes = `Path=/; Max-Age=${secret ? sessionMs / 1000 : 0}; HttpOnly; SameSite=Lax`
  return reply.header(
    'set-cookie',
    `${cookieName}=${secret}; ${attributes}${reply.request.peer.isSecure ? '; Secure' : ''}`,
  )
}
