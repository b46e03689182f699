import type { Variables } from '../../system/index.ts'

export const proxyVariable = /^(https?|all)_proxy$/i

/** The user's proxies. As curl has it, one without a scheme speaks HTTP. */
export function proxyUrls(host: Variables): URL[] {
  return Object.entries(host)
    .filter(([name]) => proxyVariable.test(name))
    .flatMap(([, value]) => URL.parse(value.includes('://') ? value : `http://${value}`) ?? [])
}
