/** Where a colony sees the folder in which its agents keep their state. */
export const agentStateMount = '/run/colony/agent'
