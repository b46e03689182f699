// Speaks the Model Context Protocol. operations.ts is `colony mcp`, and bridge.ts is how an agent
// inside a colony reaches the tools in ../agent-tools.
export { installBridge, toolSocketName } from './install-bridge.ts'
export { lastLines, lineCount } from './log-lines.ts'
export { serveOperations } from './operations.ts'
export { defineTool, serveTools, type Tool } from './tools.ts'
