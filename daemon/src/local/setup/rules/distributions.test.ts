import { expect, test } from 'vitest'
import { readDistribution } from './distributions.ts'

test.for([
  ['ID=fedora', 'Run: sudo dnf install dnsmasq iproute util-linux'],
  ['ID="rocky"\nID_LIKE="rhel centos fedora"', 'Run: sudo dnf install dnsmasq iproute util-linux'],
  ['ID=manjaro\nID_LIKE=arch', 'Run: sudo pacman -S --needed dnsmasq iproute2 util-linux'],
  [
    'ID="opensuse-leap"\nID_LIKE="suse opensuse"',
    'sudo zypper install dnsmasq iproute2 util-linux',
  ],
  ['ID=nixos', 'nix develop'],
  ['', 'what your distribution calls'],
])('%j is told its own command', ([osRelease, advice]) => {
  const distribution = readDistribution(osRelease)
  expect(distribution).toMatchObject({ isDebian: false, usesApt: false })
  expect(distribution.advice(['dnsmasq-base', 'iproute2', 'mount', 'util-linux'])).toContain(advice)
})

test("Debian's relatives use apt, but not Debian's archive", () => {
  expect(readDistribution('ID=debian')).toMatchObject({ isDebian: true, usesApt: true })
  for (const osRelease of ['ID=ubuntu\nID_LIKE=debian', 'ID=elementary\nID_LIKE=ubuntu'])
    expect(readDistribution(osRelease)).toMatchObject({ isDebian: false, usesApt: true })
})
