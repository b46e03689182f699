import type { ToolName } from '../../shared/system/index.ts'

export interface Requirement {
  debianPackage: string
  /** For a program that distributions lack or have too old, and that goes into the tools folder. */
  privateCopy?: {
    /** Whether Debian unstable's runs only with that suite's libraries. */
    needsLibraries: boolean
    /** Its project on GitHub, and how the name of a release's archive ends, by Node's `arch`. */
    repository: string
    archives: Partial<Record<NodeJS.Architecture, string>>
  }
  /** Arguments that make it print its version, when not `--version`. */
  versionArgs?: string[]
  minVersion?: string
}

/** What set-up installs and the doctor tries. `flake.nix` names the same. */
export const requirements: Record<ToolName, Requirement> = {
  // For merge-tree --write-tree.
  git: { debianPackage: 'git', minVersion: '2.38' },
  jj: {
    debianPackage: 'jujutsu',
    minVersion: '0.46',
    privateCopy: {
      needsLibraries: true,
      repository: 'jj-vcs/jj',
      archives: {
        x64: '-x86_64-unknown-linux-musl.tar.gz',
        arm64: '-aarch64-unknown-linux-musl.tar.gz',
      },
    },
  },
  // For stream_close_delay, without which every new route closes all WebSockets.
  caddy: {
    debianPackage: 'caddy',
    versionArgs: ['version'],
    minVersion: '2.7',
    privateCopy: {
      needsLibraries: false,
      repository: 'caddyserver/caddy',
      archives: { x64: '_linux_amd64.tar.gz', arm64: '_linux_arm64.tar.gz' },
    },
  },
  dnsmasq: { debianPackage: 'dnsmasq-base' },
  bwrap: { debianPackage: 'bubblewrap' },
  catatonit: { debianPackage: 'catatonit' },
  slirp4netns: { debianPackage: 'slirp4netns' },
  ip: { debianPackage: 'iproute2', versionArgs: ['-V'] },
  nft: { debianPackage: 'nftables' },
  mount: { debianPackage: 'mount' },
  nsenter: { debianPackage: 'util-linux' },
  setpriv: { debianPackage: 'util-linux' },
  unshare: { debianPackage: 'util-linux' },
}

/** Such as "jj 0.46 or later". */
export function describeRequirement(name: ToolName): string {
  const { minVersion } = requirements[name]
  return minVersion ? `${name} ${minVersion} or later` : name
}
