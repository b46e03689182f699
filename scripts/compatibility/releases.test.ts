import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execaSync } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import { addRelease, findAltered, listReleases } from './releases.ts'

function repositoryWithRelease() {
  const cwd = mkdtempSync(join(tmpdir(), 'colony-releases-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  const git = execaSync({ cwd, env: { PATH: process.env.PATH }, extendEnv: false })
  const commit = () => {
    git('git', ['add', '--all'])
    git('git', ['-c', 'user.name=T', '-c', 'user.email=t@example.test', 'commit', '-m', 'Change'])
  }
  const dir = join(cwd, 'released')
  mkdirSync(dir)
  git('git', ['init'])
  addRelease('1.0.0', { a: 'first', b: 'first' }, dir)
  commit()
  return { dir, commit }
}

test('a release can be added, but not written again', async () => {
  const { dir, commit } = repositoryWithRelease()
  expect(() => addRelease('1.0.0', { a: 'second' }, dir)).toThrow('has its baseline already')
  expect(readFileSync(join(dir, '1.0.0/a'), 'utf8')).toBe('first')
  addRelease('1.1.0', { a: 'second' }, dir)
  commit()
  expect(listReleases(dir)).toEqual(['1.0.0', '1.1.0'])
  expect(await findAltered(dir)).toEqual([])
})

test('an edit is found, committed or not, until it is undone', async () => {
  const { dir, commit } = repositoryWithRelease()
  writeFileSync(join(dir, '1.0.0/b'), 'second')
  expect(await findAltered(dir)).toEqual(['1.0.0/b'])
  commit()
  expect(await findAltered(dir)).toEqual(['1.0.0/b'])
  writeFileSync(join(dir, '1.0.0/b'), 'first')
  expect(await findAltered(dir)).toEqual([])
})

test('deleting a release is found, and so is writing it anew', async () => {
  const { dir, commit } = repositoryWithRelease()
  rmSync(join(dir, '1.0.0'), { recursive: true })
  expect(await findAltered(dir)).toEqual(['1.0.0/a', '1.0.0/b'])
  commit()
  addRelease('1.0.0', { a: 'second', b: 'first' }, dir)
  commit()
  expect(await findAltered(dir)).toEqual(['1.0.0/a'])
})
