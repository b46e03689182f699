// JSON-RPC on a Unix socket, one message a line.
export { results, tryConnect } from './client.ts'
export { toLine } from './lines.ts'
export { method, serve, type Method } from './server.ts'
