import { readOrEmpty } from '../../shared/system/index.ts'
import { readDistribution, type Distribution } from './rules/distributions.ts'

export const thisDistribution = (): Distribution =>
  readDistribution(readOrEmpty('/etc/os-release') || readOrEmpty('/usr/lib/os-release'))
