import { dirname, join, normalize } from 'node:path'
import type { DatabaseConfig } from '../../shared/config/index.ts'
import { searchPath } from '../../shared/system/index.ts'
import type { Engine, Site } from './engine.ts'

// An empty file is an empty database. The last line keeps a tracked seed out of `git status`.
const prepareScript = `set -e
mkdir -p -- "$1"
[ -e "$2" ] || : > "$2"
git update-index --skip-worktree -- "$2" 2> /dev/null || true`

/** The file stays in the workspace: apps open it by a relative path, and delete it to start over. */
export function sqlite(config: DatabaseConfig, { environment, root }: Site): Engine {
  const path = normalize(config.path)
  return {
    // Many apps only cut off `file:`, so no more is escaped than SQLite needs.
    url: `file:${join(root, path).replace(/[%?#]/g, encodeURIComponent)}`,
    clientVariables: {},
    workspaceFiles: ['', '-wal', '-shm', '-journal'].map((suffix) => path + suffix),
    prepare: () => ({
      argv: ['/bin/sh', '-c', prepareScript, 'sh', dirname(path), path],
      cwd: root,
      env: { PATH: [...searchPath(environment), '/usr/bin', '/bin'].join(':') },
    }),
    server: null,
  }
}
