import type { Workspace } from '../store/index.ts'
import type { Snapshot, Workspaces } from '../workspaces/index.ts'
import { listFiles } from './rules/paths.ts'

export async function warnOfSubmoduleEdits(
  workspaces: Workspaces,
  workspace: Workspace,
  snapshot: Snapshot,
): Promise<string[]> {
  const files = await workspaces.submoduleEdits(workspace, snapshot)
  if (files.length === 0) return []
  return [`Edits inside submodules are left out, and stay in the colony: ${listFiles(files)}.`]
}
