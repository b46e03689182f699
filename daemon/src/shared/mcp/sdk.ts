// The only file that imports the SDK. It is bundled apart, so it shares no class with its callers.
import type { Readable, Writable } from 'node:stream'
import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js'
import {
  CallToolRequestSchema,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type Implementation,
  type Tool as Listing,
} from '@modelcontextprotocol/sdk/types.js'

export interface Tool extends Listing {
  call(input: unknown, signal: AbortSignal): Promise<{ text: string; isError: boolean }>
}

/** Needs no `initialize` first, which lets a bridge carry on over a new connection. */
export async function serve(
  identity: Implementation,
  tools: Tool[],
  input: Readable,
  output: Writable,
): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- McpServer takes no JSON Schemas.
  const server = new Server(identity, { capabilities: { tools: {} } })
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools }))
  server.setRequestHandler(CallToolRequestSchema, async ({ params }, { signal }) => {
    const tool = tools.find(({ name }) => name === params.name)
    if (!tool) throw new McpError(ErrorCode.InvalidParams, `No tool is named ${params.name}.`)
    const { text, isError } = await tool.call(params.arguments ?? {}, signal)
    return { content: [{ type: 'text', text }], isError }
  })
  const refused = new Promise<void>((resolve) => (server.onclose = resolve))
  await server.connect(new StdioServerTransport(input, output))
  // Not at the end of the input, since a script that pipes its calls in still wants the answers.
  await Promise.race([refused, new Promise((closed) => output.once('close', closed))])
  await server.close()
}
