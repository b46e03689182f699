import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { requirements } from '../daemon/src/local/setup/requirements.ts'
import { packageRoot, readEnvironment, requireTool } from '../daemon/src/shared/system/index.ts'
import { startWorld } from './kit/world.ts'

/** In place of nixpkgs, which the tests cannot fetch. Each package is its own name. */
const standIn = (names) => `{
  outputs = { self }: let
    pkgs = {
      ${names.map((name) => `${name} = "${name}";`).join(' ')}
      mkShellNoCC = { packages }: { type = "derivation"; name = "shell"; inherit packages; };
    };
  in { legacyPackages = { x86_64-linux = pkgs; aarch64-linux = pkgs; }; };
}`

test('the flake gives every program that the doctor tries, and set-up then fetches none', async () => {
  await using world = await startWorld()
  const flake = readFileSync(join(packageRoot, 'flake.nix'), 'utf8')
  expect(flake.match(/github:\S+/g)).toEqual([
    expect.stringMatching(/nixpkgs\/nixos-\d\d\.\d\d";$/),
  ])
  const provide = (names) =>
    world.write(world.home, { 'flake/flake.nix': flake, 'nixpkgs/flake.nix': standIn(names) })
  const nix = async (...args) => {
    const settings = [
      '--extra-experimental-features',
      'nix-command flakes',
      '--store',
      join(world.home, 'store'),
      '--offline',
    ]
    const input = ['--override-input', 'nixpkgs', `path:${world.home}/nixpkgs`, '--json']
    return JSON.parse(
      await world.output(['nix', ...settings, ...args, ...input], {
        cwd: join(world.home, 'flake'),
      }),
    )
  }
  provide([])
  const tools = await nix('eval', '.#lib.tools')
  const packages = new Set(['nodejs_24', ...Object.values(tools)])
  provide([...packages])
  const { devShells } = await nix('flake', 'show')
  expect(Object.keys(devShells)).toEqual(['aarch64-linux', 'x86_64-linux'])
  for (const system of Object.keys(devShells))
    expect(new Set(await nix('eval', `.#devShells.${system}.default.packages`))).toEqual(packages)

  // As in that shell, the programs are on the PATH and nowhere else of Colony's.
  const environment = readEnvironment()
  for (const name of Object.keys(tools)) {
    const real = requireTool(name, environment).replace(
      environment.toolsDir,
      `${world.dir}/opt/tools`,
    )
    world.write(world.home, { [`shell/${name}`]: `#!/bin/sh\nexec ${real} "$@"\n` })
  }
  world.write(world.home, { 'tools/.keep': '' })
  world.env.PATH = `${world.home}/shell:${world.dir}/opt/bin`
  world.env.COLONY_TOOLS = join(world.home, 'tools')
  const run = (...args) =>
    world.output([...world.colonyCommand, ...args], { env: { PATH: `${world.env.PATH}:/usr/bin` } })
  await run('setup')
  expect(readdirSync(world.env.COLONY_TOOLS)).toEqual(['.keep'])
  const tried = JSON.parse(await run('doctor', '--json')).filter(({ detail }) =>
    detail.includes('/shell/'),
  )
  expect(tried.map(({ name }) => name).sort()).toEqual(Object.keys(requirements).sort())
  expect(Object.keys(tools)).toEqual(Object.keys(requirements).sort())
})
