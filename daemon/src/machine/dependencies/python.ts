import { dirname, join } from 'node:path'
import { pipInstall } from '../../shared/config/index.ts'
import { matching, readText } from './project-files.ts'
import { isPlainCommand, type Recipe, type Sharing } from './rules/recipe.ts'

const settings = [
  ...['pyproject.toml', '.python-version', '~/.pyenv/version'],
  ...['uv.toml', '~/.config/uv/uv.toml', 'poetry.toml', '~/.config/pypoetry/config.toml'],
  ...['~/.config/pip/pip.conf', '~/.pip/pip.conf', '/etc/pip.conf'],
]

type Parts = Pick<Sharing, 'line' | 'perColony' | 'tools' | 'inputs'>

export async function pythonRecipe(root: string, line: string): Promise<Recipe> {
  const parts = await partsOf(root, line)
  return {
    line,
    excludes: ['/.venv/'],
    sharing: parts && {
      ...parts,
      kind: 'python',
      inputs: [...parts.inputs, ...settings],
      outputs: ['.venv'],
    },
  }
}

/** Installing the project itself builds it from its sources, so each colony does that. */
async function partsOf(root: string, line: string): Promise<Parts | null> {
  if (line === pipInstall) {
    const inputs = await requirementFiles(root)
    return inputs && { line, perColony: null, tools: ['python3'], inputs }
  }
  const command = line.replace('POETRY_VIRTUALENVS_IN_PROJECT=true ', '')
  const [tool = ''] = command.split(' ')
  const lockfile = await readText(root, `${tool}.lock`)
  if (!lockfile || !isPlainCommand(command) || /\bdirectory = |"directory"/.test(lockfile)) {
    return null
  }
  const withoutProject = tool === 'uv' ? '--no-install-workspace' : '--no-root'
  return {
    line: line.includes(withoutProject) ? line : `${line} ${withoutProject}`,
    perColony: line,
    tools: ['python3', tool],
    inputs: [`${tool}.lock`],
  }
}

/** Null if a requirement is a local folder, which pip would build from its sources. */
async function requirementFiles(root: string): Promise<string[] | null> {
  const lists = new Set(['requirements.txt'])
  const archives: string[] = []
  for (const list of lists) {
    for (const rawLine of (await readText(root, list)).split('\n')) {
      const line = rawLine.replace(/(^|\s)#.*/, '').trim()
      const included = /^(?:-[rc]|--requirement|--constraint)[ =]*(\S+)/.exec(line)?.[1]
      const linked = /^(?:-f|--find-links)[ =]*([^\s:]+)$/.exec(line)?.[1]
      if (included) lists.add(join(dirname(list), included))
      else if (linked) archives.push(join(linked, '*'), join(dirname(list), linked, '*'))
      else if (/^[^\s:]+\.(whl|tar\.gz|zip)$/.test(line)) archives.push(line)
      else if (/^(-e|--editable|\.|[\w-]*\/)|file:/.test(line)) return null
    }
  }
  return [...lists, ...(await matching(root, archives))]
}
