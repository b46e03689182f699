import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Readable, Writable } from 'node:stream'
import { z } from 'zod'
import { ColonyError, parseInput } from '#proto'
import { packageRoot, version } from '../system/index.ts'
import type * as Sdk from './sdk.ts'

export type Tool = Sdk.Tool

interface ToolSpec<Input extends z.ZodObject> {
  description: string
  input: Input
  isReadOnly: boolean
  /** Gives text, or data to be sent as JSON. */
  run(params: z.output<Input>, signal: AbortSignal): unknown
}

/** A failure is the tool's result, so that the model reads its cause and its hint. */
export function defineTool<Input extends z.ZodObject>(name: string, spec: ToolSpec<Input>): Tool {
  return {
    name,
    description: spec.description,
    inputSchema: z.toJSONSchema(spec.input, { io: 'input' }) as Tool['inputSchema'],
    annotations: { readOnlyHint: spec.isReadOnly },
    async call(input, signal) {
      try {
        const result = await spec.run(parseInput(spec.input, input), signal)
        return { text: textOf(result), isError: false }
      } catch (error) {
        const { message, hint } = ColonyError.from(error)
        return { text: hint ? `${message}\nHint: ${hint}` : message, isError: true }
      }
    },
  }
}

/** Gemini CLI fails a call whose text is JSON but not an object. */
function textOf(result: unknown): string {
  if (typeof result === 'string') return result
  return JSON.stringify(Array.isArray(result) ? { items: result } : (result ?? {}))
}

/** Resolves when `output` has closed. The SDK is a bundle of its own, loaded by the first call. */
export function serveTools(tools: Tool[], input: Readable, output: Writable): Promise<void> {
  const sdk = createRequire(join(packageRoot, 'package.json'))('./dist/mcp-sdk.cjs') as typeof Sdk
  return sdk.serve({ name: 'colony', version: version() }, tools, input, output)
}
