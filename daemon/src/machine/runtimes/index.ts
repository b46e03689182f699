// Gives each colony the Node, package manager, Rust, Python and Go that its project asks for: the
// machine's where they fit, and otherwise ones that are fetched once. Start at runtimes.ts.
export { withPackageManager } from './rules/toolset.ts'
export { Runtimes } from './runtimes.ts'
