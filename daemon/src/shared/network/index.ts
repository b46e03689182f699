// What a colony may reach of the host and of the outside, as its config and its agent ask.
export { allowlistOf, declaredPortsOf, hostPortsOf } from './reach.ts'
export { proxyVariable } from './rules/proxies.ts'
