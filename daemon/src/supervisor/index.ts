// The process that decides. supervisor.ts puts its features together.
export { startSupervisor } from './supervisor.ts'
