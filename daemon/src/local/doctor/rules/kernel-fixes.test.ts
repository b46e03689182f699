import { expect, test } from 'vitest'
import { namespaceFix, tunFix } from './kernel-fixes.ts'

test("Ubuntu's AppArmor profile is named only while it is on", () => {
  const name = 'kernel.apparmor_restrict_unprivileged_userns'
  const fixAt = (value) => namespaceFix((asked) => (asked === name ? value : undefined))
  expect(fixAt('1')).toMatch(/AppArmor forbids.*colony setup/)
  expect(fixAt('0')).not.toContain('colony setup')
})

test('a tun device that only root may open needs another mode', () => {
  expect(tunFix("EACCES: permission denied, open '/dev/net/tun'")).toContain('chmod 666')
})
