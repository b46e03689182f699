// The keeper holds what must outlive the supervisor: namespaces, processes, logs and port relays.
// It has no policy. Start at contract.ts; main.ts is the process itself.
export { delegatedScope } from './limits/scope.ts'
export { surveyLimits } from './limits/survey.ts'
