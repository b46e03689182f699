import { ColonyError, type Share } from '#proto'
import type { Credential } from '../../access/index.ts'
import { domains, shareUrl } from '../../previews/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function shareHandlers({
  access,
  colonies,
  addresses,
}: Pick<Daemon, 'access' | 'colonies' | 'addresses'>) {
  const working = () =>
    access.credentials
      .list('share')
      .filter((share) => colonies.byId(share.colonyId ?? '') && access.callerOf(share))
  const shareOf = ({
    id,
    name = '',
    colonyId = '',
    user,
    createdAt,
    expiresAt,
  }: Credential): Share => {
    return { id, colony: colonies.byId(colonyId)?.record.name ?? name, user, createdAt, expiresAt }
  }
  return {
    share({ name, expires }, { identity }) {
      const colony = colonies.get(name)
      const previews = colony.view.services.flatMap(({ urls }) => urls)
      const isForTeam = addresses.isShared
      const first =
        previews.find((url) => isForTeam && new URL(url).hostname.endsWith(domains.local)) ??
        previews[0]
      if (!first) {
        throw new ColonyError('invalid_request', `${name} has no preview to share.`, {
          hint: 'Give a service a port in colony.toml, or start a server in the colony.',
        })
      }
      const { credential, secret } = access.credentials.issue(
        { kind: 'share', user: identity.name, name, colonyId: colony.id, role: ['colonies:read'] },
        expires,
      )
      const urls = previews.map((url) => shareUrl(url, secret))
      return { ...shareOf(credential), url: shareUrl(first, secret), urls }
    },
    shares: () => working().map(shareOf),
    revokeShare({ id }) {
      const share = access.credentials.byId(id)
      if (share?.kind !== 'share') {
        throw new ColonyError('not_found', `No share link has the id ${id}.`, {
          hint: 'See them with: colony share --list',
        })
      }
      access.credentials.revoke(id)
      return shareOf(share)
    },
  } satisfies Partial<Handlers>
}
