// Notices when a workspace's files may have changed. Start at workspace-watch.ts.
export { WorkTracker } from './work.ts'
