// Runs a colony's install, build and teardown, and gives it its runtimes. Start at steps.ts.
export type { StepPorts } from './command.ts'
export { canShareInstall, installDependencies, type InstallPorts } from './install.ts'
export { runSetupStep } from './steps.ts'
export { provideToolset, type ToolsetPorts } from './toolset.ts'
