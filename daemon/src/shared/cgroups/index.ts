// The cgroups that enforce a colony's limits, and whether this machine allows them. Start at cgroup.ts.
export { Cgroup, removeCgroup } from './cgroup.ts'
export { amountsOf } from './rules/controls.ts'
export { delegatedScope } from './scope.ts'
export { surveyLimits } from './survey.ts'
