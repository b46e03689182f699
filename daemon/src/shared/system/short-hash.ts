/** The first hex digits of a SHA-256. Importing `node:crypto` would slow every command's start. */
export function shortHash(data: string | Buffer, digits: number): string {
  const { createHash } = process.getBuiltinModule('node:crypto')
  return createHash('sha256').update(data).digest('hex').slice(0, digits)
}
