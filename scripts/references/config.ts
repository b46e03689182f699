import { join } from 'node:path'
import { format } from 'prettier'
import { configJsonSchema } from '../../daemon/src/shared/config/rules/json-schema.ts'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'

export const schemaFile = join(packageRoot, 'colony.schema.json')

export const renderSchema = (): Promise<string> =>
  format(JSON.stringify(configJsonSchema()), { parser: 'json', printWidth: 100 })

interface Schema {
  type?: string | string[]
  const?: unknown
  enum?: unknown[]
  anyOf?: Schema[]
  items?: Schema
  properties?: Record<string, Schema>
  additionalProperties?: Schema | false
}

/** Every key of colony.toml, with what it takes. */
export function configReference(): string {
  const { definitions } = configJsonSchema() as { definitions: Record<string, Schema> }
  const rows = Object.entries(definitions).flatMap(([name, schema]) => {
    const isSection = !!(schema.anyOf ?? schema.items ?? schema.type === 'object')
    return rowsOf(
      isSection ? name : `colony.${name}`,
      isSection ? (schema.anyOf?.[0] ?? schema) : schema,
    )
  })
  return ['## Every key', '', '| Key | Takes |', '|-|-|', ...rows].join('\n')
}

function rowsOf(key: string, schema: Schema): string[] {
  const { properties, additionalProperties, items } = schema
  if (properties)
    return Object.entries(properties).flatMap(([name, it]) => rowsOf(`${key}.${name}`, it))
  if (additionalProperties) return rowsOf(`${key}.NAME`, additionalProperties)
  if (items?.properties) return rowsOf(`${key}[]`, items)
  return [`| \`${key}\` | ${[...new Set(kindsOf(schema))].join(', ')} |`]
}

function kindsOf(schema: Schema): string[] {
  // One item may stand for its list.
  if (schema.anyOf?.[0]?.type === 'array') return ['list']
  if (schema.anyOf) return schema.anyOf.flatMap(kindsOf)
  const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined)
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``)
  return schema.type === 'array' ? ['list'] : [schema.type ?? []].flat()
}
