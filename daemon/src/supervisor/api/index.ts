// Serves the table of operations over HTTP, the state stream as protobuf, metrics and webhooks.
// Start at handlers.ts.
export type { Daemon } from './daemon.ts'
export { serveApi } from './server.ts'
export { Webhooks } from './webhooks/webhooks.ts'
