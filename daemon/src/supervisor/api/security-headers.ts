import { domains } from '../previews/index.ts'

const previews = Object.values(domains).map((domain) => `*.${domain}:*`)

export const securityHeaders = {
  'content-security-policy': [
    "default-src 'self'",
    // xterm.js and the virtual lists write styles.
    "style-src 'self' 'unsafe-inline'",
    // A frame passes through this origin to sign in to its preview.
    `frame-src 'self' ${previews.join(' ')}`,
    "frame-ancestors 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "object-src 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'origin-agent-cluster': '?1',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
}
