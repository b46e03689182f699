import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { readEnvironment } from '../system/index.ts'
import { SharedLogin } from './login.ts'

test('what is no login never replaces the user’s, and a logout reaches the colonies', () => {
  const HOME = fs.mkdtempSync(join(tmpdir(), 'colony-login-'))
  onTestFinished(() => fs.rmSync(HOME, { recursive: true }))
  const environment = readEnvironment({ HOME })
  const users = join(HOME, '.claude/.credentials.json')
  const login = new SharedLogin('claude', users, environment)
  const shared = join(login.mountAt('/login').source, '.credentials.json')
  const sync = () => login.sync()
  fs.mkdirSync(join(HOME, '.claude'))
  fs.writeFileSync(users, '{"token":1}')
  fs.utimesSync(users, 1, 1)
  fs.writeFileSync(join(HOME, 'other.json'), '{"other":1}')
  sync()

  for (const damage of [
    () => fs.writeFileSync(shared, '{"tok'),
    () => fs.symlinkSync(join(HOME, 'other.json'), shared),
    () => undefined,
  ]) {
    fs.rmSync(shared)
    damage()
    sync()
    for (const path of [users, shared]) expect(fs.readFileSync(path, 'utf8')).toBe('{"token":1}')
  }

  fs.rmSync(users)
  sync()
  expect([users, shared].filter((path) => fs.existsSync(path))).toEqual([])
})
