/** Matches the name of each of Colony's cookies. Caddy reads it too. */
export const ownCookieNames = String.raw`colony_(?:session|preview|share_[\w-]+)`

/** A browser keeps one for a user, and one for each colony that was shared with it. */
export const cookieNameOf = (colonyId?: string): string =>
  colonyId ? `colony_share_${colonyId}` : 'colony_preview'

/** It goes to every preview, so that it serves all ports. Caddy keeps it from the apps. */
export function previewCookie(
  { credential, secret }: { credential: { colonyId?: string; expiresAt: string }; secret: string },
  { domain, isSecure }: { domain: string; isSecure: boolean },
): string {
  return [
    `${cookieNameOf(credential.colonyId)}=${secret}`,
    `Domain=${domain}; Path=/; Expires=${new Date(credential.expiresAt).toUTCString()}`,
    `HttpOnly; SameSite=Lax${isSecure ? '; Secure' : ''}`,
  ].join('; ')
}

/** An app can add cookies of any name, so there may be several. */
export function secretsIn(header: string | undefined, name: string): string[] {
  return (header ?? '')
    .split(/;\s*/)
    .flatMap((cookie) => (cookie.startsWith(`${name}=`) ? cookie.slice(name.length + 1) : []))
}
