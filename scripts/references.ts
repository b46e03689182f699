// Usage: npm run references
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../daemon/src/shared/system/index.ts'
import { openApiFile, renderOpenApi } from './references/api.ts'
import { renderSchema, schemaFile } from './references/config.ts'
import { references, renderPage } from './references/index.ts'

for (const [page, reference] of Object.entries(references)) {
  writeFileSync(join(packageRoot, page), await renderPage(page, reference))
}
writeFileSync(openApiFile, await renderOpenApi())
writeFileSync(schemaFile, await renderSchema())
