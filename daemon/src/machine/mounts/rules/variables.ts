import type { Variables } from '../../../shared/system/index.ts'
import { certificateVariables } from './places.ts'

import { proxyVariable } from '../../../shared/network/index.ts'

/** What tools need to be found and to reach their registries. The rest may hold secrets. */
const inherited = [
  /^(HOME|USER|LOGNAME|SHELL|PATH|TZ|LANG|LANGUAGE|LC_\w+|EDITOR|VISUAL|XDG_(CONFIG|DATA)_\w+)$/,
  /^(npm_config|yarn|corepack|pnpm|bun|pip|uv|nvm|fnm|volta|asdf|mise|pyenv|rbenv|rustup)_/i,
  /^(CARGO_HOME|JAVA_HOME|GEM_(HOME|PATH)|GO(PATH|ROOT|PROXY|PRIVATE|FLAGS)|LOCALE_ARCHIVE)$/,
  /^(NIX_LD\w*|PKG_CONFIG_PATH|LD_LIBRARY_PATH|no_proxy|NO_PROXY)$/,
  proxyVariable,
]

export function inheritedVariables(host: Variables): Variables {
  const kept = Object.entries(host).filter(
    ([name]) => certificateVariables.includes(name) || inherited.some((rule) => rule.test(name)),
  )
  return { ...Object.fromEntries(kept), ...proxyExceptions(host) }
}

/** A proxy would look for the colony's own servers on the host. */
function proxyExceptions(host: Variables): Variables {
  if (!Object.keys(host).some((name) => proxyVariable.test(name))) return {}
  const own = 'localhost,127.0.0.1,::1,.colony.localhost,.colony.local'
  const list = [host.no_proxy ?? host.NO_PROXY, own].filter(Boolean).join(',')
  return { no_proxy: list, NO_PROXY: list }
}
