// Turns a project's colony.toml, however it was saved or spelled, into one typed Config, or into
// one error that lists every problem. Without that file, detect/ works one out. Start at read.ts.
export { configFileName } from './file.ts'
export { initProject } from './init.ts'
export { installCommands } from './install.ts'
export { configInputs, readConfigFile, readProjectConfig } from './read.ts'
export type { Config, DatabaseConfig, ServiceConfig } from './rules/config.ts'
export { pipInstall } from './rules/install.ts'
export { readToml } from './rules/other-files.ts'
export { ownPortsOf } from './rules/ports.ts'
export { quoted, suggest, type Problem } from './rules/problems.ts'
export { Service } from './rules/schema.ts'
