/** Where a colony starts from. */
export interface Origin {
  /** The real path of the repository's top folder. */
  checkout: string
  commit: string
  /** The merge target: `--from` if that is a local branch, else the current branch or bookmark. */
  branch: string | null
}
