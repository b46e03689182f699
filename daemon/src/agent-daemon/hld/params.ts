import { z } from 'zod'

/** hld's clients send null, zero or an empty string for what they leave unset. */
export const optional = <T>(schema: z.ZodType<T>) =>
  schema.nullish().transform((value) => value || undefined)

export const id = z.string().min(1)
export const text = optional(z.string())
export const flag = optional(z.boolean())
export const texts = optional(z.array(z.string())).transform((list) =>
  list?.length ? list : undefined,
)
export const OneSession = z.object({ session_id: id })
export const OneColony = z.object({ colony_id: z.string() })

const variables = optional(z.record(z.string(), z.string())).transform((given) => given ?? {})
const McpServer = z.union([
  z.object({ type: z.literal('http'), url: z.string(), headers: variables }),
  z.object({ command: id, args: texts.transform((args) => args ?? []), env: variables }),
])

/** `codelayer` is hld's way to ask for approval. Here the daemon asks, and no agent can reach it. */
export const McpConfig = z
  .object({ mcpServers: optional(z.record(z.string(), McpServer)) })
  .transform(({ mcpServers = {} }) =>
    Object.fromEntries(Object.entries(mcpServers).filter(([name]) => name !== 'codelayer')),
  )

export const McpConfigText = text
  .transform((json, parsing): unknown => {
    try {
      return json && JSON.parse(json)
    } catch {
      parsing.addIssue('it is not JSON')
      return z.NEVER
    }
  })
  .pipe(optional(McpConfig))
