import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'
import { routeReference } from './api.ts'
import { commandReference } from './commands.ts'
import { configReference } from './config.ts'
import { keyReference } from './keys.ts'

/** The pages that end in a part which comes from the code. */
export const references = {
  'docs/api.md': routeReference,
  'docs/cli.md': commandReference,
  'docs/configuration.md': configReference,
  'docs/tui.md': keyReference,
}

const mark = '<!-- npm run references writes the rest of this page. -->'

/** The page as it should be. */
export async function renderPage(page: string, reference: () => string): Promise<string> {
  const filepath = join(packageRoot, page)
  const [written = ''] = readFileSync(filepath, 'utf8').split(mark)
  return format(`${written}${mark}\n\n${reference()}`, {
    ...(await resolveConfig(filepath)),
    filepath,
  })
}
