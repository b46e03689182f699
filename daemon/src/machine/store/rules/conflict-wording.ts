import type { SyncConflict } from '#proto'
import type { Labels } from '../../../contracts/machine/index.ts'

export function markersIn(path: string): SyncConflict {
  return { path, kind: 'markers', description: 'both changed it; see the conflict markers' }
}

export function unmergeable(path: string, { target, colony }: Labels): SyncConflict {
  const description = `both changed it, and it is not text; it is as in ${colony}, and the commit that it is rebased on has the version of ${target}`
  return { path, kind: 'binary', description }
}

export function deleted(path: string, keeper: string, other: string): SyncConflict {
  const description = `${other} deleted or renamed it, and ${keeper} changed it; it is as in ${keeper}`
  return { path, kind: 'deleted', description }
}

export function movedAside(path: string, owner: string, to: string): SyncConflict {
  const description = `a folder or another kind of file took its place; the file of ${owner} is now ${to}`
  return { path, kind: 'moved', description }
}

export function renamedApart(path: string): SyncConflict {
  const description = 'both renamed it, to different names; both files are kept'
  return { path, kind: 'moved', description }
}
