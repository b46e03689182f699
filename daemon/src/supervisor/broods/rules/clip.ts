/** A result may become a variable, which Linux ends at 128 KiB and at a NUL. */
export const maxResultBytes = 100_000

export function clip(text: string): string {
  return Buffer.from(text.replaceAll('\0', '')).subarray(0, maxResultBytes).toString()
}
