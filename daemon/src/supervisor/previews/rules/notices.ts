import type { Colony, Service } from '#proto'

/** What a visitor is told in place of an app. */
export interface Notice {
  state: 'starting' | 'stopped' | 'failed' | 'silent' | 'unknown' | 'away' | 'private'
  status: number
  title: string
  detail: string
  /** The next step. */
  command: string
}

export const supervisorAway: Notice = {
  state: 'away',
  status: 503,
  title: 'This preview is not available',
  detail: "Nothing answers here, and Colony's supervisor is not running to say why.",
  command: 'colony up',
}

export function unknownHost(host: string): Notice {
  const detail = `No colony serves ${host}.`
  return { state: 'unknown', status: 404, title: 'Unknown preview', detail, command: 'colony list' }
}

export function privatePreview(colony: string): Notice {
  return {
    state: 'private',
    status: 401,
    title: 'This preview is private',
    detail: 'Sign in to Colony, or ask its team for a share link. They make one with:',
    command: `colony share ${colony}`,
  }
}

export function deadLink(colony: string): Notice {
  const detail = 'It has expired or was revoked. Its team can make a new one with:'
  return { ...privatePreview(colony), title: 'This link does not work', detail }
}

/** Why a port of a colony gives no answer. */
export function noticeOf({ name, state, failure, services }: Colony, port: number): Notice {
  switch (state) {
    case 'spawning':
    case 'provisioning':
    case 'building':
      return starting(name, name, 'It is being set up, and then its services start.')
    case 'stopping':
    case 'stopped':
      return stopped(name, 'Its files are kept.', `colony start ${name}`)
    case 'failed':
      return failed(name, name, failure?.message)
    case 'running': {
      const service = services.find((one) => one.port === port)
      if (service) return serviceNotice(name, service, port)
      const detail = `${name} is running, but has no preview on port ${port}.`
      return { ...unknownHost(name), detail, command: `colony show ${name}` }
    }
  }
}

function serviceNotice(colony: string, { name, state, error }: Service, port: number): Notice {
  const subject = `${name} in ${colony}`
  switch (state) {
    case 'starting':
    case 'restarting':
      return starting(colony, subject, error ?? `It will listen on port ${port}.`)
    case 'stopped':
      return stopped(subject, 'Its command has ended.', `colony restart ${colony}`)
    case 'failed':
      return failed(colony, subject, error)
    case 'running':
      return {
        state: 'silent',
        status: 502,
        title: `${subject} is not answering`,
        detail: `The colony is running, but port ${port} gave no HTTP response.`,
        command: `colony logs ${colony}`,
      }
  }
}

function starting(colony: string, subject: string, detail: string): Notice {
  const command = `colony logs ${colony} -f`
  return { state: 'starting', status: 503, title: `${subject} is starting`, detail, command }
}

function stopped(subject: string, detail: string, command: string): Notice {
  return { state: 'stopped', status: 503, title: `${subject} is stopped`, detail, command }
}

function failed(colony: string, subject: string, cause: string | null | undefined): Notice {
  return {
    state: 'failed',
    status: 502,
    title: `${subject} has failed`,
    detail: cause ?? 'Its log says why.',
    command: `colony logs ${colony}`,
  }
}
