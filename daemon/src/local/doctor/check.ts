import { ColonyError } from '#proto/errors'

export interface Check {
  name: string
  ok: boolean
  detail: string
  fix: string | null
}

/**
 * Makes a check of a probe. The probe says what it saw, or throws. A ColonyError brings its own
 * fix as the hint, and `fixFor` finds one for any other error.
 */
export async function check(
  name: string,
  probe: () => Promise<string>,
  fixFor: (complaint: string) => string,
): Promise<Check> {
  try {
    return { name, ok: true, detail: await probe(), fix: null }
  } catch (error) {
    // Not ColonyError.from: it reads ENOSPC as a full disk, and a limit on namespaces says that too.
    const message = error instanceof Error ? error.message : String(error)
    const fix = (error instanceof ColonyError ? error.hint : null) ?? fixFor(message)
    return { name, ok: false, detail: message, fix }
  }
}
