// When one of these fails, change the code so that what was released works again. The new behaviour
// can go behind a new name, flag or key.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createProgram } from '../../cli/src/program.ts'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { commandBreaks, describeCommand } from './commands.ts'
import { configBreaks, readSettings } from './config.ts'
import { describeExports, exportBreaks } from './exports.ts'
import { openApiBreaks } from './openapi.ts'
import { protobufBreaks } from './protobuf.ts'
import { findAltered, listReleases, readReleased } from './releases.ts'

const readProto = (file) => readFileSync(join(packageRoot, 'proto', file), 'utf8')
const exported = await describeExports(packageRoot)

describe.for(listReleases())('what release %s shipped still works', (release) => {
  const released = (file) => JSON.parse(readReleased(release, file))

  test('routes', () => {
    const current = JSON.parse(readProto('openapi.json'))
    expect(openApiBreaks(released('openapi.json'), current)).toEqual([])
  })

  test('protobuf messages', () => {
    const before = readReleased(release, 'colony.proto')
    expect(protobufBreaks(before, readProto('colony.proto'))).toEqual([])
  })

  test('commands and flags', () => {
    expect(commandBreaks(released('commands.json'), describeCommand(createProgram()))).toEqual([])
  })

  test('keys of colony.toml', () => {
    expect(configBreaks(released('config.json'), readSettings)).toEqual([])
  })

  test("the client's exports", () => {
    expect(exportBreaks(released('exports.json'), exported)).toEqual([])
  })
})

test('no baseline has changed since it was committed', async () => {
  expect(await findAltered(), 'Restore these from the commit that added them').toEqual([])
})
