// Notices when a workspace's files may have changed. Start at workspace-watch.ts.
export { WorkspaceWatch } from './workspace-watch.ts'
