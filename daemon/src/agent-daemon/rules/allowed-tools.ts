import type { PermissionRule } from '../../contracts/agent-daemon/index.ts'

/**
 * The rules that hld's `allowed_tools`, which is in Claude Code's notation, makes for one tool.
 * What a rule cannot say exactly is left out, so that it asks.
 */
export function rulesAllowing(tool: string, allowedTools: readonly string[]): PermissionRule[] {
  return allowedTools.flatMap((entry) => {
    const [, name = '', specifier = '*'] = /^([^(]+)(?:\((.*)\))?$/s.exec(entry.trim()) ?? []
    const server = /^(mcp__.+?)(__\*)?$/.exec(name)?.[1]
    if (name !== tool && !(server && tool.startsWith(`${server}__`))) return []
    return patternsOf(tool, specifier).map((pattern) => ({ tool, pattern, action: 'allow' }))
  })
}

function patternsOf(tool: string, specifier: string): string[] {
  if (specifier === '*') return ['*']
  if (tool === 'Bash') {
    const prefix = /^(.*)[: ]\*$/s.exec(specifier)?.[1]
    return prefix ? [prefix, `${prefix} *`] : [specifier]
  }
  const domain = /^domain:([^*]+)$/.exec(specifier)?.[1]
  if (domain) return [`https://${domain}`, `https://${domain}/*`]
  // A path: `//` starts at the root and `/` at the project. A single star would stop at a slash.
  const isExact = !specifier.replaceAll('**', '').includes('*')
  return isExact ? [specifier.replace(/^\//, '')] : []
}
