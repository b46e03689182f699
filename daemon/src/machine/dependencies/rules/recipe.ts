/** How one ecosystem's dependencies get into a workspace. */
export interface Recipe {
  /** The whole install, for a colony that does it alone. */
  line: string
  /** Gitignore patterns for what it leaves. */
  excludes: string[]
  /** Null when the result may depend on more than its inputs. */
  sharing: Sharing | null
}

export interface Sharing {
  kind: 'node' | 'python' | 'cargo'
  /** The part of the install whose result is kept as a set. */
  line: string
  /** The part that runs the project's own code, and so runs in every colony. */
  perColony: string | null
  /** The programs whose versions matter. */
  tools: string[]
  /** Files that decide the result, whether or not they exist. `~/` is the user's home. */
  inputs: string[]
  /** The folders and files in which the result may be. */
  outputs: string[]
}

/** One command and its flags: no paths, and nothing for a shell to expand or chain. */
export const isPlainCommand = (line: string): boolean =>
  /^\w+( (ci|i|install|sync))?( --[\w-]+(=[\w,-]+)?)*$/.test(line)
