/** One step in building a sandbox's view of the files. Later steps cover earlier ones. */
export type Mount =
  | { kind: 'read' | 'write'; source: string; target: string }
  | { kind: 'hide'; target: string; isDirectory: boolean }
