// Makes a colony's sandbox through the keeper, and the commands that run in it. Start at create.ts.
export { shellCommand, variablesOf, withNiceness, type CommandPorts } from './commands.ts'
export { createSandbox, createWithSandbox, planSandbox, type SandboxPorts } from './create.ts'
export { databaseVariables, engineFor, prepareDatabase } from './database.ts'
