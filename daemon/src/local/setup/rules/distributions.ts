import { parseEnv } from 'node:util'

export interface Distribution {
  /** Debian itself, whose unstable suite has jj and Caddy. */
  isDebian: boolean
  /** Debian and its relatives, where set-up installs packages by itself. */
  usesApt: boolean
  codename: string
  /** The step that installs what Debian calls these packages. */
  advice(debianPackages: readonly string[]): string
}

const names = { 'dnsmasq-base': 'dnsmasq', mount: 'util-linux' }
const dnf = { command: 'sudo dnf install', names: { ...names, iproute2: 'iproute' } }

/** By the ids of `/etc/os-release`. `names` has the packages that Debian calls otherwise. */
const managers: Record<string, { command: string; names: Record<string, string> }> = {
  fedora: dnf,
  rhel: dnf,
  arch: { command: 'sudo pacman -S --needed', names },
  suse: { command: 'sudo zypper install', names },
}

export function readDistribution(osRelease: string): Distribution {
  const { ID = '', ID_LIKE = '', VERSION_CODENAME = 'stable' } = parseEnv(osRelease)
  const ids = [ID, ...ID_LIKE.split(' ')]
  const manager = ids.map((id) => managers[id]).find(Boolean)
  return {
    isDebian: ID === 'debian',
    usesApt: ids.includes('debian') || ids.includes('ubuntu'),
    codename: VERSION_CODENAME,
    advice(packages) {
      if (ID === 'nixos') return "Work in the shell that Colony's flake gives: nix develop"
      if (!manager) return 'Install what your distribution calls these Debian packages.'
      const theirs = new Set(packages.map((name) => manager.names[name] ?? name))
      return `Run: ${[manager.command, ...theirs].join(' ')}`
    },
  }
}
