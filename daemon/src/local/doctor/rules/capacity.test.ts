import { expect, test } from 'vitest'
import { capacities } from './capacity.ts'

const detailsOf = (settings) =>
  Object.fromEntries(capacities((name) => settings[name], 4096).map((c) => [c.name, c.detail]))

test("Linux's defaults are named with the colonies they allow, and what lifts them", () => {
  const details = detailsOf({
    'fs.inotify.max_user_instances': '128',
    'net.ipv4.neigh.default.gc_thresh3': '1024',
  })
  expect(details['inotify instances']).toMatch(/128 colonies.*max_user_instances=1000$/)
  expect(details['neighbour table']).toMatch(/512 colonies.*gc_thresh3=2048$/)
  expect(details['open files']).toContain('ulimit -Hn')
})

test('the scarcest kind of namespace is the one named', () => {
  const settings = { 'user.max_user_namespaces': '100', 'user.max_net_namespaces': '60' }
  expect(detailsOf(settings).namespaces).toMatch(/50 colonies.*max_user_namespaces/)
  settings['user.max_net_namespaces'] = '40'
  expect(detailsOf(settings).namespaces).toMatch(/40 colonies.*max_net_namespaces/)
})

test('a setting that a container hides is not guessed', () => {
  expect(detailsOf({})['neighbour table']).toMatch(/^unknown.*gc_thresh3/)
})
