// The client that the package exports, with its type declarations.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import ts from 'typescript'
import { packageRoot } from '../daemon/src/shared/system/programs.ts'
import { inlineRoutes } from './inline-routes.ts'

const entry = join(packageRoot, 'proto/src/sdk.ts')
const outDir = join(packageRoot, 'dist/client')

rmSync(outDir, { recursive: true, force: true })
await build({
  entryPoints: [entry],
  outdir: outDir,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  plugins: [inlineRoutes()],
})

const { emitSkipped, diagnostics } = ts
  .createProgram([entry], {
    outDir,
    rootDir: join(entry, '..'),
    module: ts.ModuleKind.NodeNext,
    strict: true,
    declaration: true,
    emitDeclarationOnly: true,
    allowImportingTsExtensions: true,
    stripInternal: true,
    // `npm run types` does that.
    noCheck: true,
  })
  .emit()
if (emitSkipped) {
  const messages = diagnostics.map((it) => ts.flattenDiagnosticMessageText(it.messageText, '\n'))
  throw new Error(`The client's types were not written.\n${messages.join('\n')}`)
}
