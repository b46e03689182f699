import { writeFile } from 'node:fs/promises'
import type { Workspace } from '../../contracts/machine/index.ts'
import { allFinished, type Git, type UserSettings } from '../../shared/git/index.ts'
import { placesOf } from './places.ts'
import type { Store } from './store.ts'

type Sections = Record<string, Record<string, string | boolean | number | undefined>>

/** The store's git on a workspace's files, which it converts as the user's git did at the spawn. */
export function gitOnFiles(store: Store, workspace: Workspace, root: string, index: string): Git {
  const config = placesOf(workspace).gitConfig
  return store.git.with(
    { GIT_WORK_TREE: root, GIT_INDEX_FILE: index, GIT_CONFIG_GLOBAL: config },
    root,
  )
}

/** Writes what `gitOnFiles` reads. */
export function keepSettings(store: Store, workspace: Workspace, settings: UserSettings) {
  const { excludes, attributes, gitConfig } = placesOf(workspace)
  const config = formatConfig(conversionsOf(workspace, settings), {
    core: { excludesFile: excludes },
    // These outrank `.lfsconfig`, with which an agent could send the host's git-lfs to any server.
    lfs: {
      url: `file://${store.gitDir}`,
      skipDownloadErrors: true,
      fetchInclude: '',
      fetchExclude: '',
    },
  })
  return allFinished([
    writeFile(excludes, settings.excludes),
    writeFile(attributes, settings.globalAttributes),
    writeFile(gitConfig, config),
  ])
}

/** The settings that decide how a file differs between a commit and the disk. */
export function conversionsOf(workspace: Workspace, settings: UserSettings): Sections {
  const { autocrlf, eol, lfsDir } = settings
  return {
    core: { autocrlf, eol, attributesFile: placesOf(workspace).attributes },
    ...(lfsDir !== undefined && {
      'filter "lfs"': { process: 'git-lfs filter-process', required: true },
    }),
  }
}

export function formatConfig(...parts: Sections[]): string {
  const quote = (text: string) => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`
  return parts
    .flatMap((sections) => Object.entries(sections))
    .flatMap(([section, values]) => [
      `[${section}]\n`,
      ...Object.entries(values).map(([key, value]) =>
        value === undefined ? '' : `\t${key} = ${quote(String(value))}\n`,
      ),
    ])
    .join('')
}
