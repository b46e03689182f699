/** What the host tells the `jj` of one colony. Paths are as the colony sees them. */
export interface Settings {
  /** The real programs. */
  jj: string
  git: string
  /** The top folder of the workspace. */
  root: string
  /** The branch that the colony merges into. */
  target: string | null
  /** The commit that it started from. */
  start: string
  /** The file in which the host notes what is not the colony's own work. */
  lineNotes: string
}
