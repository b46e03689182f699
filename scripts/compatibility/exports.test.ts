import { mkdirSync, mkdtempDisposableSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { describeExports, exportBreaks } from './exports.ts'

const manifest = {
  type: 'module',
  exports: { '.': { types: './sdk.d.ts', default: './sdk.js' }, './*': './*' },
  bin: { colony: 'colony.js' },
  files: ['dist', 'templates'],
}
const source = `
  export class Client { static open() {} call() {} 
    /** @internal */ socket() {} }
  export class Failure {}
  export function apply() {}
  export interface Options { signal?: string; key?: string }
  export type State = 'running' | 'stopped'
  export type Name = string`

async function describePackage(source: string, changes = {}) {
  using root = mkdtempDisposableSync(join(tmpdir(), 'colony-exports-'))
  mkdirSync(join(root.path, 'proto/src'), { recursive: true })
  writeFileSync(join(root.path, 'proto/src/sdk.ts'), source)
  writeFileSync(join(root.path, 'package.json'), JSON.stringify({ ...manifest, ...changes }))
  return await describeExports(root.path)
}

const released = await describePackage(source)

test('each kind of loss is named', async () => {
  const shrunk = `
    export class Client { 
    /** @internal */ call() {} }
    class Failure {}
    export type { Failure }
    export interface Options { signal?: string }
    export type State = 'running'`
  const changes = { exports: { '.': './sdk.js' }, bin: {}, files: ['dist'] }
  expect(exportBreaks(released, await describePackage(shrunk, changes))).toEqual([
    'package.json lost the export . (types) of ./sdk.d.ts',
    'package.json lost the export ./* (default) of ./*',
    'package.json lost the command colony',
    'package.json lost the file templates',
    'the value apply is gone',
    'the value Client lost open',
    'the value Failure is gone',
    'the type Client lost call',
    'the type Name is gone',
    'the type Options lost key',
    'the type State lost "stopped"',
  ])
})

test('exports may grow, and internal members may go', async () => {
  const grown = source.replace('/** @internal */ socket', 'page').replace("'stopped'", "$& | 'new'")
  const current = await describePackage(`${grown}\nexport const more = 1`)
  expect(exportBreaks(released, current)).toEqual([])
})
