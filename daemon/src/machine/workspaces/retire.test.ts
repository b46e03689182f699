import { chmodSync, existsSync, mkdirSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { makeProject, read, write } from './fixtures/project.ts'

const ignored = 'venv\n.venv\nnode_modules\n.next\n__pycache__\ncache\n'
const virtualenv = (dir) => ({
  [`${dir}/bin/python`]: '',
  [`${dir}/lib/python3.11/site-packages/six.py`]: '',
  [`${dir}/lib/python3.11/site-packages/six-1.dist-info/RECORD`]: '',
  [`${dir}/pyvenv.cfg`]: 'home = /usr/bin\n',
})
const modules = (dir) => ({
  [`${dir}/node_modules/@a/b/package.json`]: '{}',
  [`${dir}/node_modules/.package-lock.json`]: '{}',
})

test('only a folder that a tool has made, and nobody has edited, is left out of a restore', async () => {
  const { spawn, filesOf, revive } = makeProject({ '.gitignore': ignored })
  const workspace = await spawn('one')
  const { path } = workspace
  const made = {
    ...virtualenv('.venv'),
    ...modules('web'),
    '.next/BUILD_ID': '1',
    '__pycache__/a.pyc': '',
    'cache/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n',
  }
  const written = {
    'src/venv/manager.py': 'by hand',
    'src/node_modules/stub/index.js': 'by hand',
    'src/.next/steps.md': 'by hand',
    'src/__pycache__/notes.txt': 'by hand',
    'src/cache/CACHEDIR.TAG': 'by hand',
    'tools/venv/mine.py': 'by hand',
    ...virtualenv('tools/venv'),
    ...modules('patched'),
    'patched/node_modules/@a/b/index.js': 'by hand',
  }
  write(path, { ...made, ...written })
  const later = new Date(Date.now() + 5000)
  utimesSync(join(path, 'patched/node_modules/@a/b/index.js'), later, later)

  await filesOf(workspace).retire()
  await revive(workspace)
  const isThere = (file) => existsSync(join(path, file))
  expect(Object.keys(made).filter(isThere)).toEqual([])
  expect(Object.keys(written).filter((file) => !isThere(file))).toEqual([])
})

test('a restore gives back modes, empty folders and line endings', async () => {
  const files = {
    key: 'k',
    'locked/a': 'a',
    run: 'r',
    'a.txt': 'a\n',
    '.gitattributes': '*.txt text',
  }
  const { spawn, filesOf, revive } = makeProject(files)
  const workspace = await spawn('one')
  const { path } = workspace
  mkdirSync(join(path, 'empty'))
  write(path, { 'a.txt': 'a\r\n' })
  const modes = { key: 0o600, 'locked/a': 0o444, locked: 0o555, run: 0o700, empty: 0o750 }
  for (const [file, mode] of Object.entries(modes)) chmodSync(join(path, file), mode)

  await filesOf(workspace).retire()
  await revive(workspace)
  const found = Object.keys(modes).map((file) => statSync(join(path, file)).mode & 0o777)
  chmodSync(join(path, 'locked'), 0o755)
  expect(found).toEqual(Object.values(modes))
  expect(['key', 'locked/a', 'a.txt'].map((file) => read(path, file))).toEqual(['k', 'a', 'a\r\n'])
})
