/** Gives a sysctl's value, or undefined where the kernel has no such setting. */
type ReadSetting = (name: string) => string | undefined

/** Settings that forbid what colonies need while they have the value `blocks`. */
const switches = [
  ...['user', 'mnt', 'net', 'pid', 'uts', 'ipc'].map((kind) => ({
    name: `user.max_${kind}_namespaces`,
    blocks: '0',
    allows: '15000',
  })),
  { name: 'kernel.unprivileged_userns_clone', blocks: '0', allows: '1' },
]

export function namespaceFix(read: ReadSetting): string {
  const blocking = switches.filter(({ name, blocks }) => read(name) === blocks)
  if (blocking.length === 0) {
    if (read('kernel.apparmor_restrict_unprivileged_userns') === '1')
      return 'AppArmor forbids them. To see and install a profile that allows them: colony setup'
    return 'Something forbids namespaces or has used them up. In a container, allow them in its seccomp and AppArmor profiles; otherwise raise the limits that this lists: sysctl user'
  }
  const settings = blocking.map(({ name, allows }) => `${name}=${allows}`).join(' ')
  return `Run: sudo sysctl -w ${settings} (a file in /etc/sysctl.d keeps that after a reboot)`
}

export function nestingFix(complaint: string, read: ReadSetting): string {
  return /mount \/?proc/.test(complaint)
    ? 'Parts of /proc are covered, as containers do. Run Colony outside, or uncover them (Docker: --security-opt systempaths=unconfined).'
    : namespaceFix(read)
}

export function networkFix(complaint: string): string {
  const modules = /Unknown device type|RTNETLINK/.test(complaint)
    ? 'bridge veth'
    : 'nf_tables nft_chain_nat nft_masq'
  return `Load the kernel's modules for it: sudo modprobe -a ${modules}`
}

export function tunFix(complaint: string): string {
  if (/EACCES|Permission denied/.test(complaint)) return 'Run: sudo chmod 666 /dev/net/tun'
  return 'Run: sudo modprobe tun (a container needs the device passed in: --device /dev/net/tun)'
}
