import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import toml from '@iarna/toml'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { packageRoot } from '../../system/index.ts'
import { configJsonSchema } from './json-schema.ts'

const shipped = (file) => readFileSync(join(packageRoot, file), 'utf8')
const schema = JSON.parse(shipped('colony.schema.json'))
const accepts = new Ajv({ allowUnionTypes: true }).compile(schema)

test('colony.schema.json is up to date', () => {
  expect(schema, 'Run: npm run references').toEqual(configJsonSchema())
})

test.each([
  [true, shipped('colony.toml.example')],
  [true, '[colony.services.jobs]\nport = false\ndepends_on = "web"\n[colony.dns]\nenabled = false'],
  [true, '[[services]]\nname = "web"\nport = 3000\n[setup]\ninstall = false'],
  [false, '[services.web]\ncomand = "x"'],
  [false, '[services.web]\nport = 70000'],
  [false, '[colony.merge]\nstrategy = "octopus"'],
])('an editor says %s to file %#', (verdict, text) => {
  expect(accepts(toml.parse(text))).toBe(verdict)
})
