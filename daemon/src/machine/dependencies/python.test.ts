import { expect, test } from 'vitest'
import { pipInstall } from '../../shared/config/index.ts'
import { folderWith } from './fixtures/folder.ts'
import { pythonRecipe } from './python.ts'

const sharingOf = async (line, files) => (await pythonRecipe(folderWith(files), line)).sharing

test("pip's inputs follow includes, even in a circle, and take in local archives", async () => {
  const { inputs } = await sharingOf(pipInstall, {
    'requirements.txt':
      'flask  # not file:here\n-r more/dev.txt\n./vendor/a.whl\n--find-links wheels',
    'more/dev.txt': '-r ../requirements.txt\n--constraint=pins.txt',
    'vendor/a.whl': '',
    'wheels/b.whl': '',
  })
  expect(inputs).toEqual(
    expect.arrayContaining(['more/dev.txt', 'more/pins.txt', 'vendor/a.whl', 'wheels/b.whl']),
  )
})

test.for(['-e .', '.', '../lib', 'libs/mine', 'mine @ file:///src/mine'])(
  'the requirement %j is built from sources, so nothing is shared',
  async (requirement) => {
    const files = { 'requirements.txt': '-r dev.txt', 'dev.txt': requirement }
    expect(await sharingOf(pipInstall, files)).toBeNull()
  },
)

test.for([
  ['uv sync --frozen', 'uv.lock', '--no-install-workspace'],
  ['POETRY_VIRTUALENVS_IN_PROJECT=true poetry install', 'poetry.lock', '--no-root'],
])(
  '%s shares the dependencies, and installs the project in each colony',
  async ([line, lock, flag]) => {
    expect(await sharingOf(line, { [lock]: 'version = 1' })).toMatchObject({
      line: `${line} ${flag}`,
      perColony: line,
      outputs: ['.venv'],
    })
    expect(await sharingOf(line, {})).toBeNull()
    expect(await sharingOf(line, { [lock]: 'source = { directory = "../lib" }' })).toBeNull()
  },
)
