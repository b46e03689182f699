import { join } from 'node:path'
import { packageRoot } from '../../daemon/src/shared/system/index.ts'

/** A path among the packages that `e2e/programs` pins. */
export const installed = (path = ''): string => join(packageRoot, 'e2e/programs/node_modules', path)
