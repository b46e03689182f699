/** The first dotted number in what a program says about itself. */
export function parseVersion(output: string): string | undefined {
  return /\d+(\.\d+)+/.exec(output)?.[0]
}

export function isAtLeast(version: string, minVersion: string): boolean {
  return version.localeCompare(minVersion, 'en', { numeric: true }) >= 0
}
