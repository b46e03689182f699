// Builds the dashboard into static files, which is all that the daemon serves of it.
import { cpSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { createBuilder } from 'vite'
import { packageRoot } from '../daemon/src/shared/system/programs.ts'

const root = join(packageRoot, 'dashboard')
const outDir = join(packageRoot, 'dist/dashboard')

// SolidStart finds the app in the working directory.
process.chdir(root)
// Vite would follow the user's, and any other gives a page that does not start.
process.env.NODE_ENV = 'production'
await (await createBuilder({ logLevel: 'warn' })).buildApp()
rmSync(outDir, { recursive: true, force: true })
cpSync(join(root, 'dist/client'), outDir, {
  recursive: true,
  filter: (path) => !path.endsWith('.vite'),
})
writeFileSync(join(outDir, 'index.html'), await renderShell())
for (const file of globSync(join(outDir, '**/*.{js,css}')))
  writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)))
rmSync(join(root, 'dist'), { recursive: true })

/** Nothing is rendered on a server, so every page has this same HTML. */
async function renderShell(): Promise<string> {
  type Server = { default: { fetch(request: Request): Promise<Response> } }
  const server = (await import(join(root, 'dist/server/entry-server.js'))) as Server
  const response = await server.default.fetch(new Request('http://colony.localhost/'))
  if (!response.ok) throw new Error(`The dashboard's page did not render: ${await response.text()}`)
  return response.text()
}
