import { join } from 'node:path'
import { format } from 'prettier'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { describeApi } from '../../proto/src/openapi/document.ts'
import { operations } from '../../proto/src/operations.ts'

export const openApiFile = join(packageRoot, 'proto/openapi.json')

export const renderOpenApi = (): Promise<string> =>
  format(JSON.stringify(describeApi()), { parser: 'json', printWidth: 100 })

export function routeReference(): string {
  const rows = Object.entries(operations).map(
    ([name, { route, summary, permission }]) =>
      `| \`${route}\` | \`${name}\` | ${summary} | \`${permission}\` |`,
  )
  return ['| Route | Operation | Does | Needs |', '| - | - | - | - |', ...rows].join('\n')
}
