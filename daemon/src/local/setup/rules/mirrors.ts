/** Makes `apt-get indextargets` print what `pickMirrors` reads. */
export const sourceFormat = '$(REPO_URI)\t$(RELEASE)\t$(COMPONENT)\t$(LABEL)'

/**
 * The machine's apt sources that may be Debian's own archive, the likeliest first. Vendors use
 * Debian's suite names too, and only a label (known once apt has updated) or, in the end, the
 * signature tells them apart.
 */
export function pickMirrors(listing: string, codename: string): string[] {
  const sources = listing.split('\n').map((line) => {
    const [uri = '', suite = '', component, label] = line.split('\t')
    return { uri, suite, component, label }
  })
  const suites = [codename, 'oldstable', 'stable', 'testing', 'unstable', 'sid']
  const labelled = sources.filter(({ label }) => label === 'Debian')
  const withUpdates = sources.filter(({ suite }) =>
    suites.some((name) => suite === `${name}-updates`),
  )
  const namedAlike = sources.filter(({ suite }) => suites.includes(suite))
  const candidates = (labelled.length > 0 ? labelled : [...withUpdates, ...namedAlike]).filter(
    ({ uri, component }) => component === 'main' && !uri.startsWith('cdrom:'),
  )
  return [...new Set(candidates.map(({ uri }) => uri))]
}
