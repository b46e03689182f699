import {
  accessSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { fromBytes, type Programs } from './programs.ts'
import type { GitView } from './read-git.ts'
import { Refusal } from './refusal.ts'

/** Makes an empty jj repository in `.jj`, over whatever is there. */
export function createMirror({ git, gitOnMirror, jj, places, settings }: Programs): void {
  const folder = join(settings.root, '.jj')
  mkdirSync(folder, { recursive: true })
  assertWritable(folder)
  for (const name of readdirSync(folder)) {
    if (name !== 'README') rmSync(join(folder, name), { recursive: true, force: true })
  }
  writeFileSync(join(folder, '.gitignore'), '/*\n')

  mkdirSync(places.dir)
  const format = git(['rev-parse', '--show-object-format'])
  gitOnMirror([
    'init',
    '--bare',
    '--template=',
    `--object-format=${format}`,
    '-b',
    'colony-no-head',
  ])
  writeFileSync(join(places.gitDir, 'objects/info/alternates'), '../../../../.git/objects\n')
  // jj's git library reads this setting the wrong way round, so jj sees replacements and git does not.
  gitOnMirror(['config', 'core.useReplaceRefs', 'false'])

  // jj makes a repository only where there is no `.jj` yet.
  const draft = join(places.dir, 'draft')
  jj(['git', 'init', `--git-repo=${places.gitDir}`, draft])
  // With no file in its working copy, even a jj that is run directly cannot overwrite one.
  jj(['--repository', draft, 'sparse', 'set', '--clear'])
  for (const name of readdirSync(join(draft, '.jj'))) {
    renameSync(join(draft, '.jj', name), join(folder, name))
  }
  rmSync(draft, { recursive: true })
}

function assertWritable(folder: string): void {
  try {
    accessSync(folder, constants.W_OK)
  } catch {
    throw new Refusal(`${folder} cannot be written.`, 'Stop the colony and start it again.')
  }
}

/** Writes the settings that follow from the colony's git. */
export function configureMirror({ git, places, settings }: Programs, view: GitView): void {
  const shallow = join(settings.root, '.git/shallow')
  if (existsSync(shallow)) copyFileSync(shallow, join(places.gitDir, 'shallow'))

  const identity = fromBytes(git(['var', 'GIT_COMMITTER_IDENT'], { accept: [128] }))
  const [, name = 'Colony', email = 'colony@localhost'] = /^(.*) <(.*)>/.exec(identity) ?? []
  const forks = view.forks.map((id) => `commit_id(${id})`)
  const target = `refs/heads/${settings.target ?? ''}`
  const tip = target === view.branch ? undefined : view.refs[target]
  const lines = Object.entries({
    'user.name': name,
    'user.email': email,
    // The user's keys are out of sight in a colony.
    'signing.behavior': 'drop',
    'git.write-change-id-header': true,
    'git.abandon-unreachable-commits': false,
    'revset-aliases."trunk()"': tip === undefined ? (forks[0] ?? 'root()') : `commit_id(${tip})`,
    'revset-aliases."immutable_heads()"': [...forks, otherRefs(view)].join(' | '),
  }).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
  writeFileSync(`${places.config}.draft`, lines.join(''))
  renameSync(`${places.config}.draft`, places.config)
}

/** The revset of every ref but the current branch. */
export function otherRefs({ branch }: GitView): string {
  const name = JSON.stringify(branch?.replace('refs/heads/', '') ?? '')
  return `bookmarks(~exact:${name}) | remote_bookmarks() | tags()`
}
