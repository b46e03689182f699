// Paths that start with ~ are under the user's home.

/** Where a colony sees what is its own. They are the same in every colony. */
export const inside = {
  checkout: '/run/colony/root',
  data: '/run/colony/data',
  jj: '/run/colony/jj',
} as const

/** Shared and writable, so that installs are quick. The first two are made when they are missing. */
export const packageCaches = [
  '~/.cache',
  '~/.npm',
  '~/.bun/install/cache',
  '~/.cargo/git',
  '~/.cargo/registry',
  '~/.gradle/caches',
  '~/.local/share/pnpm/store',
  '~/.m2/repository',
  '~/.yarn/berry',
  '~/go/pkg',
]

/** These are made too, for a project that needs them: inside, the home is read-only. */
export const cachesByLockfile = {
  'pnpm-lock.yaml': ['~/.local/share/pnpm/store'],
  'yarn.lock': ['~/.yarn/berry'],
  'bun.lock': ['~/.bun/install/cache'],
  'bun.lockb': ['~/.bun/install/cache'],
  'Cargo.lock': ['~/.cargo/git', '~/.cargo/registry'],
}

/** Keys, logins, and sockets that can start things on the host. Most sockets go with `/run`. */
export const secrets = [
  '~/.aws',
  '~/.azure',
  '~/.bash_history',
  '~/.cargo/credentials.toml',
  '~/.colima',
  '~/.colony',
  '~/.config/BraveSoftware',
  '~/.config/chromium',
  '~/.config/gcloud',
  '~/.config/gh',
  '~/.config/git/credentials',
  '~/.config/glab-cli',
  '~/.config/google-chrome',
  '~/.config/op',
  '~/.config/sops',
  '~/.docker',
  '~/.git-credential-cache',
  '~/.git-credentials',
  '~/.gnupg',
  '~/.humanlayer',
  '~/.kube',
  '~/.lima',
  '~/.local/share/containers',
  '~/.local/share/keyrings',
  '~/.mozilla',
  '~/.netrc',
  '~/.password-store',
  '~/.pgpass',
  '~/.pypirc',
  '~/.ssh',
  '~/.terraform.d',
  '~/.vault-token',
  '~/.Xauthority',
  '~/.zsh_history',
  '/etc/gshadow',
  '/etc/shadow',
  '/etc/ssl/private',
  '/var/lib/incus',
  '/var/snap/lxd/common/lxd',
]

/** Variables that name a socket of the user's session, or its folder. */
export const socketVariables = [
  'CONTAINER_HOST',
  'DBUS_SESSION_BUS_ADDRESS',
  'DOCKER_HOST',
  'SSH_AUTH_SOCK',
  'XDG_RUNTIME_DIR',
]

/** Variables that name certificates, which must be readable wherever they are. */
export const certificateVariables = [
  'CURL_CA_BUNDLE',
  'GIT_SSL_CAINFO',
  'NIX_SSL_CERT_FILE',
  'NODE_EXTRA_CA_CERTS',
  'PIP_CERT',
  'REQUESTS_CA_BUNDLE',
  'SSL_CERT_DIR',
  'SSL_CERT_FILE',
]

/** Each colony gets its own of these. */
export const privateDirs = ['/run', '/tmp', '/var/tmp']
