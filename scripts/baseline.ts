// Usage: npm run baseline
// Adds the baseline of a new release, named after the version in package.json.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { format } from 'prettier'
import { createProgram } from '../cli/src/program.ts'
import { packageRoot, version } from '../daemon/src/shared/system/index.ts'
import { describeCommand } from './compatibility/commands.ts'
import { describeConfig } from './compatibility/describe-config.ts'
import { describeExports } from './compatibility/exports.ts'
import { addRelease } from './compatibility/releases.ts'
import { report, runTask } from './task.ts'

const readProto = (file: string) => readFileSync(join(packageRoot, 'proto', file), 'utf8')
const toJson = (value: object) => format(JSON.stringify(value), { parser: 'json', printWidth: 140 })

await runTask(async () => {
  addRelease(version(), {
    'openapi.json': readProto('openapi.json'),
    'colony.proto': readProto('colony.proto'),
    'commands.json': await toJson(describeCommand(createProgram())),
    'config.json': await toJson(describeConfig()),
    'exports.json': await toJson(await describeExports(packageRoot)),
  })
  report(`Added scripts/compatibility/released/${version()}`)
})
