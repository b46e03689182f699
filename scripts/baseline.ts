// Usage: npm run baseline
// Makes today's API the one that later changes must not break. Run it for each release.
import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../daemon/src/shared/system/index.ts'

for (const file of ['openapi.json', 'colony.proto']) {
  const baseline = join(packageRoot, 'scripts/compatibility/released', file)
  copyFileSync(join(packageRoot, 'proto', file), baseline)
}
