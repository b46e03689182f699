/** What a set holds, so that handing it out reads no folder. Parents come before their children. */
export type Listing = Folder[]

export interface Folder {
  path: string
  files: ListedFile[]
  symlinks: { name: string; target: string }[]
}

export interface ListedFile {
  name: string
  bytes: number
  mode: number
  /** Whole seconds, so that any later write shows. */
  modifiedS: number
  /** Whether colonies may have it as a read-only hard link. */
  isLinkable: boolean
}

const largestScriptBytes = 256 * 1024

const rewrittenInPlace = [
  // Package managers' state, and caches such as .vite and .prisma. The two named hold packages.
  /(^|\/)node_modules\/\.(?!(pnpm|bun)\/[^/]+\/node_modules\/)/,
  /^\.pnp\.|^\.yarn\/install-state/,
  /^\.venv\/([^/]+$|bin\/)|\.pth$/,
]

export function isRewrittenInPlace(path: string, { size, mode }: { size: number; mode: number }) {
  // Package managers chmod a package's commands whenever they link them.
  const isScript = (mode & 0o100) !== 0 && size <= largestScriptBytes
  return isScript || rewrittenInPlace.some((pattern) => pattern.test(path))
}

export const readOnly = (mode: number): number => mode & 0o555
