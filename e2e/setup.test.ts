import { hash } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readEnvironment, requireTool } from '../daemon/src/shared/system/index.ts'
import { browse } from './kit/network.ts'
import { TerminalWindow } from './kit/terminal.ts'
import { appFiles, startWorld } from './kit/world.ts'

const mount = (world, ...args) => world.output(['mount', ...args], { asAdmin: true })

/** Serves what GitHub does. The programs in the archives start the real ones. */
async function serveReleases(world) {
  const [triple, architecture] = process.arch === 'x64' ? ['x86_64', 'amd64'] : ['aarch64', 'arm64']
  const files = new Map()
  const server = createServer(({ url }, response) => {
    if (files.has(url)) response.end(files.get(url))
    else response.writeHead(404).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const environment = readEnvironment()
  for (const [repository, member, name] of [
    ['jj-vcs/jj', './jj', `jj-v0.46.0-${triple}-unknown-linux-musl.tar.gz`],
    ['caddyserver/caddy', 'caddy', `caddy_2.11.4_linux_${architecture}.tar.gz`],
  ]) {
    const real = requireTool(repository.split('/')[1], environment).replace(
      environment.toolsDir,
      `${world.dir}/opt/tools`,
    )
    world.write(world.home, { [member]: `#!/bin/sh\nexec ${real} "$@"\n` })
    await world.output(['tar', '-czf', name, member])
    const archive = readFileSync(join(world.home, name))
    const digest = `sha256:${hash('sha256', archive)}`
    const assets = [`${name}.sig`, name].map((name) => ({
      name,
      digest,
      browser_download_url: `${url}/${name}`,
    }))
    files
      .set(`/${name}`, archive)
      .set(`/repos/${repository}/releases/latest`, JSON.stringify({ assets }))
  }
  return Object.assign(server, { url, files })
}

test('off Debian, set-up names the packages to install and takes the official releases', async () => {
  await using world = await startWorld()
  await using releases = await serveReleases(world)
  const tools = join(world.home, 'tools')
  Object.assign(world.env, { COLONY_TOOLS: tools, COLONY_RELEASES_URL: releases.url })
  world.write(world.dir, {
    'os-release': 'ID=fedora\n',
    'opt/bin/jj': '#!/bin/sh\necho jj 0.20.0',
    'opt/bin/caddy': '#!/bin/sh\necho v2.6.2',
  })
  await mount(world, '--bind', join(world.dir, 'os-release'), '/etc/os-release')
  const refusal = async () => {
    const { exitCode, stderr } = await world.try(['setup'])
    expect(exitCode).toBe(1)
    return stderr
  }

  const dnsmasq = requireTool('dnsmasq', readEnvironment())
  await mount(world, '--bind', '/dev/null', dnsmasq)
  expect(await refusal()).toContain('Hint: Run: sudo dnf install dnsmasq')
  await world.output(['umount', dnsmasq], { asAdmin: true })

  const [path, archive] = [...releases.files][0]
  releases.files.delete(path)
  expect(await refusal()).toMatch(/answered 404.*\nHint: .*install jj 0.46 or later and caddy/)
  releases.files.set(path, archive.subarray(1))
  expect(await refusal()).toContain('does not have the checksum of its release')
  expect(readdirSync(tools)).toEqual(['.lock'])

  releases.files.set(path, archive)
  await world.colony('setup')
  expect(readdirSync(join(tools, 'bin'))).toEqual(['caddy', 'jj'])
  const { services } = await world.spawn('shop', await world.repository(appFiles()))
  expect((await browse(services[0].url)).body).toBe('original\n')
})

// No AppArmor runs here, so the kernel's switch, sudo and the parser are stand-ins.
test('where AppArmor forbids user namespaces, set-up offers a profile once', async () => {
  await using world = await startWorld()
  const system = join(world.home, 'system')
  world.write(system, {
    'kernel/apparmor_restrict_unprivileged_userns': '1\n',
    'etc/apparmor.d/other': '',
  })
  const sudo = `#!/bin/sh
    [ "$1" = env ] || exit 0
    shift 2
    [ "$1" = apparmor_parser ] && exec cat >${system}/loaded
    exec "$@"`
  world.write(world.dir, { 'opt/bin/sudo': sudo })
  await mount(world, '--bind', join(system, 'kernel'), '/proc/sys/kernel')
  await mount(world, '--bind', join(system, 'etc'), '/etc')
  const file = join(system, `etc/apparmor.d/colony-${world.uid}`)

  const unasked = await world.try(['setup'])
  expect(unasked.exitCode).toBe(1)
  expect(unasked.stderr).toMatch(/userns,[^]*Hint: To install it: colony setup --yes/)
  expect(existsSync(file)).toBe(false)

  const terminal = new TerminalWindow(world, [...world.colonyCommand, 'setup'])
  await terminal.shows('[y/N]')
  terminal.type('y\r')
  expect(await terminal.exited).toBe(0)
  const profile = readFileSync(file, 'utf8')
  expect(profile).toContain(`"${world.dir}/opt/bin/node" flags=(unconfined) {\n  userns,`)
  expect(readFileSync(join(system, 'loaded'), 'utf8')).toBe(profile)
  expect((await world.try(['setup'])).stderr).toBe('Colony has all that it needs.')
})
