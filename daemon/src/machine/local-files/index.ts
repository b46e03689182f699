// Brings a colony the checkout's files that git does not, such as .env. Start at list.ts.
export { bringLocalFiles, findLocalFiles } from './bring.ts'
export { EnvFiles } from './env-files.ts'
export { bringsInstallSettings, readEnvListing, type EnvListing } from './list.ts'
