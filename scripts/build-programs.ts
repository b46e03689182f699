// Each program is one file with its dependencies in it, behind a launcher that turns on Node's
// compile cache. Loading them file by file would take most of a command's time.
import { hash } from 'node:crypto'
import { copyFileSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { build as esbuild, type BuildOptions, type Plugin } from 'esbuild'
import { packageRoot, programSources } from '../daemon/src/shared/system/programs.ts'
import { inlineRoutes } from './inline-routes.ts'
import { licensesOf } from './licenses.ts'

const outdir = join(packageRoot, 'dist')
const errorsSource = 'proto/src/errors.ts'
const common = {
  absWorkingDir: packageRoot,
  outdir,
  bundle: true,
  // The SDK is loaded only once an agent needs it.
  external: ['koffi', 'node-pty', '@agentclientprotocol/sdk'],
  platform: 'node',
  // V8 keeps a program's text in memory. The names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: 'warning',
} satisfies BuildOptions

const provideRequire = {
  js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
}

/** It waits out the start: once a flag is set, V8 rejects the compiled code that Node ships. */
const keepHeapSmall = `setTimeout(() => {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=30')
}, 5000).unref()`

const bundledFiles: string[] = []

// A keeper or an agent daemon outlives an upgrade, and then loads the new `mcp-bridge.cjs` and the
// external packages. Those have to keep their names, and to work with the older process.

// The dashboard and the client have folders there too.
for (const file of globSync('*.*js', { cwd: outdir })) rmSync(join(outdir, file))
await Promise.all([buildDaemon(), buildCli(), buildHelpers(), buildTui()])
writeLines('licenses.md', [licensesOf(bundledFiles)])

async function build(options: BuildOptions): Promise<void> {
  const { metafile } = await esbuild({ ...options, metafile: true })
  bundledFiles.push(...Object.keys(metafile.inputs))
}

async function buildDaemon(): Promise<void> {
  await build({
    ...common,
    entryPoints: programSources,
    entryNames: '[name].bundle',
    format: 'esm',
    target: 'node24',
    banner: provideRequire,
    plugins: [requireBuiltins(), dropZodLocales()],
  })
  copyFileSync(
    join(packageRoot, 'daemon/src/shared/cgroups/enter-leaf.sh'),
    join(outdir, 'enter-leaf.sh'),
  )
  for (const name of Object.keys(programSources)) {
    const bundle = `${name}.bundle.js`
    writeLines(`${name}.js`, [
      `// ${hash('sha256', readFileSync(join(outdir, bundle)))}`,
      ...enableCompileCache('process.getBuiltinModule'),
      `await import('./${bundle}')`,
      "process.getBuiltinModule('node:module').flushCompileCache()",
      ...(name.endsWith('-thread') ? [] : [keepHeapSmall]),
    ])
  }
}

/** As CommonJS, which loads only the parts of Node's own modules that are used. */
async function buildCli(): Promise<void> {
  const options = {
    ...common,
    format: 'cjs',
    target: 'node20',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.dirname': '__dirname' },
  } satisfies BuildOptions
  const features: Record<string, string> = {}
  await build({
    ...options,
    entryPoints: { commands: 'cli/src/main.ts', errors: errorsSource },
    plugins: [inlineRoutes(), shareErrors(), setAsideFeatures(features)],
  })
  await build({ ...options, entryPoints: features, plugins: [shareErrors(), dropZodLocales()] })
  writeLines('cli.cjs', [...enableCompileCache('require'), "require('./commands.cjs')"])
}

/** Ink's layout engine waits at its top level, which CommonJS cannot. */
async function buildTui(): Promise<void> {
  await build({
    ...common,
    entryPoints: { tui: 'cli/src/tui.ts' },
    format: 'esm',
    target: 'node24',
    banner: provideRequire,
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [inlineRoutes(), leaveOutDevtools()],
  })
}

function leaveOutDevtools(): Plugin {
  return {
    name: 'leave-out-devtools',
    setup: (build) =>
      build.onLoad({ filter: /\/ink\/build\/devtools\.js$/ }, () => ({ contents: '' })),
  }
}

/** The SDK is loaded only when a client speaks MCP, and the other two run inside colonies. */
async function buildHelpers(): Promise<void> {
  await build({
    ...common,
    entryPoints: {
      'mcp-sdk': 'daemon/src/shared/mcp/sdk.ts',
      'mcp-bridge': 'daemon/src/shared/mcp/bridge.ts',
      'jj-command': 'daemon/src/machine/jj/command/main.ts',
    },
    format: 'cjs',
    target: 'node24',
    outExtension: { '.js': '.cjs' },
    plugins: [dropZodLocales()],
  })
}

/** The cache is code, so it lives in the home, which no colony and no other user can write. */
function enableCompileCache(load: string): string[] {
  return [
    'const home = process.env.COLONY_HOME?.trim() || `${process.env.HOME}/.colony`',
    `if (${load}('node:fs').existsSync(\`\${home}/logs\`))`,
    `  ${load}('node:module').enableCompileCache?.(\`\${home}/compile-cache\`)`,
  ]
}

/** What `#daemon` loads on demand is noted in `features`, to become bundles of their own. */
function setAsideFeatures(features: Record<string, string>): Plugin {
  return {
    name: 'set-aside-features',
    setup: (build) =>
      build.onResolve({ filter: /^\.\/[\w/-]+\/index\.ts$/ }, ({ kind, path, resolveDir }) => {
        if (kind !== 'dynamic-import' && kind !== 'require-call') return undefined
        const name = basename(dirname(path))
        features[name] = join(resolveDir, path)
        return { path: `./${name}.cjs`, external: true }
      }),
  }
}

/** `instanceof ColonyError` has to hold across the CLI's bundles. */
function shareErrors(): Plugin {
  return {
    name: 'share-errors',
    setup: (build) =>
      build.onResolve({ filter: /^#proto\/errors$|\/errors\.ts$/ }, (args) => {
        const isShared =
          args.path.startsWith('#') ||
          join(args.resolveDir, args.path) === join(packageRoot, errorsSource)
        if (!isShared || args.kind === 'entry-point') return undefined
        return { path: './errors.cjs', external: true }
      }),
  }
}

/** An `import` of a built-in module reads all its exports: that of `node:http` loads `fetch`. */
function requireBuiltins(): Plugin {
  return {
    name: 'require-builtins',
    setup(build) {
      build.onResolve({ filter: /^node:/ }, ({ kind, path }) =>
        kind === 'import-statement' ? { path, namespace: 'required' } : undefined,
      )
      build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
        contents: `module.exports = require('${path}')`,
      }))
    },
  }
}

/** Half of zod is translations. It loads English by another path. */
function dropZodLocales(): Plugin {
  return {
    name: 'drop-zod-locales',
    setup: (build) =>
      build.onLoad({ filter: /\/zod\/v4\/locales\/index\.js$/ }, () => ({ contents: 'export {}' })),
  }
}

function writeLines(name: string, lines: string[]): void {
  writeFileSync(join(outdir, name), `${lines.join('\n')}\n`)
}
