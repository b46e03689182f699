/** @import { Import, ImportGraph } from './import-graph.js' */

/**
 * Says what is wrong with one import of `file`, if anything is.
 * @typedef {(file: string, link: Import, graph: ImportGraph) => string | undefined} ImportRule
 */

/**
 * What each folder of `daemon/src` may import besides itself and #proto.
 * @type {Record<string, string[] | undefined>}
 */
const layers = {
  supervisor: ['contracts', 'shared'],
  machine: ['contracts', 'shared'],
  keeper: ['contracts', 'shared'],
  'agent-daemon': ['contracts', 'shared'],
  local: ['contracts', 'shared'],
  contracts: ['shared'],
  shared: [],
}
const compositionRoots = ['daemon/src/main.ts', 'daemon/src/index.ts']

const ioModule = /^(node:(?!(path|util)(\/|$))|(execa|ws|fastify|koffi|node-pty|pino)(\/|$))/
const fileOrProcessModule = /^(node:(fs|child_process)|execa)(\/|$)/

/** @param {string} path */
const layerOf = (path) => /^daemon\/src\/([^/]+)/.exec(path)?.[1]

/** @param {string} path */
const featureOf = (path) =>
  /^daemon\/src\/(supervisor|machine|contracts|local|shared)\/[^/]+(?=\/)/.exec(path)?.[0]

/** @type {Record<string, ImportRule>} */
export const importRules = {
  packages(file, { target, isFile, isTypeOnly, specifier }) {
    const [from, to] = [file.split('/')[0], target.split('/')[0]]
    if (!isFile || from === to || !/^([^/]+\/src|e2e|scripts)\//.test(target)) return undefined
    if (!specifier.startsWith('#') || (to !== 'proto' && from !== 'cli'))
      return 'Use #proto, or #daemon and #tui from the CLI.'
    if (from === 'dashboard' && target === 'proto/src/index.ts' && !isTypeOnly)
      return 'That would bundle every schema. Import values from #proto/FILE.'
    return undefined
  },

  layers(file, { target }) {
    const [from = '', to] = [layerOf(file), layerOf(target)]
    if (!to || to === from || compositionRoots.includes(file)) return undefined
    const allowed = layers[from] ?? []
    if (allowed.includes(to)) return undefined
    const list = [...allowed.map((name) => `${name}/`), '#proto'].join(', ')
    return `${from} may import only ${list}. Ask for a port, and pass it in from daemon/src/main.ts.`
  },

  features(file, { target }) {
    const feature = featureOf(target)
    if (!feature || feature === featureOf(file) || target === `${feature}/index.ts`)
      return undefined
    return `Use this feature through ${feature}/index.ts.`
  },

  'pure-rules'(_file, link, graph) {
    const chain = graph.findChain(
      link,
      (target) => ioModule.test(target),
      (next) => valuesBehind(next, graph),
    )
    return chain && `Rules take plain values and do no I/O, but this uses ${chain.join(' → ')}.`
  },

  'io-through-ports'(_file, { target }) {
    if (!fileOrProcessModule.test(target)) return undefined
    return `This feature reaches files and programs through its ports, not through ${target}.`
  },

  'no-cycles'(file, link, graph) {
    const chain = graph.findChain(link, (target) => target === file)
    return chain && `This import is part of a cycle: ${[file, ...chain].join(' → ')}.`
  },
}

/**
 * The imports that provide the values of `link`. An index.ts may list pure functions beside others,
 * so only the files count that the imported names come from.
 * @param {Import} link
 * @param {ImportGraph} graph
 */
function valuesBehind(link, graph) {
  const { target, isFile, isTypeOnly, names } = link
  if (isTypeOnly) return []
  if (!isFile || !names || !target.endsWith('/index.ts')) return [link]
  return graph
    .importsOf(target)
    .filter(
      (next) => !next.isTypeOnly && (next.exportedAs?.some((it) => names.includes(it)) ?? true),
    )
}
