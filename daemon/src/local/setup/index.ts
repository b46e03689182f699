// Installs the outside programs that Colony runs. requirements.ts lists them; start at set-up.ts.
export { installAppArmorProfile, missingAppArmorProfile } from './apparmor.ts'
export { inspectTools, type Inspection } from './inspect.ts'
export { installService } from './service.ts'
export { setUp } from './set-up.ts'
export { installSystemPackages } from './system-packages.ts'
