import type { ProjectFiles } from './guess.ts'

/** For a server that names no port. It gets this one as `PORT`, which most of them obey. */
export const defaultPort = 3000

export const viteConfigs = ['ts', 'js', 'mts', 'mjs'].map((ending) => `vite.config.${ending}`)

export const entryFiles = ['server', 'index', 'app'].flatMap((name) => [
  `${name}.js`,
  `src/${name}.js`,
  `src/${name}.ts`,
])

const viteDev = /\bvite(?![\w./-]| +(build|preview|optimize))|\b(react-router dev|remix vite:dev)/

/** Commands that serve HTTP, with the port that each takes unless it is told another. */
const servers: [command: RegExp, port: number][] = [
  [/\bnext( +(dev|start)\b| +-|\s*$)|\bnux[ti]( +dev\b|\s*$)|\b(remix|vinxi) dev\b/, 3000],
  [/\b(react-scripts|craco|react-app-rewired|docusaurus|nest) start\b|\brails s(erver)?\b/, 3000],
  [viteDev, 5173],
  [/\bvitepress( +dev\b|\s*$)/, 5173],
  [/\bvite preview\b/, 4173],
  [/\bastro (dev|preview)\b/, 4321],
  [/\b(ng|ember) serve\b/, 4200],
  [/\bgatsby develop\b|\brunserver\b|\buvicorn\b|\bgunicorn\b|\bhttp\.server\b/, 8000],
  [/\bwebpack(-dev-server| serve)\b|\bvue-cli-service serve\b|\beleventy\b.*--serve/, 8080],
  [/\b(http|live)-server\b/, 8080],
  [/\bparcel (?!build|watch)/, 1234],
  [/\bnx serve\b/, defaultPort],
  [/\bwrangler dev\b/, 8787],
  [/\bflask\b.* run\b/, 5000],
  [/\bhugo serve/, 1313],
  [/\bstorybook dev\b|\bstart-storybook\b/, 6006],
  [/(^|&& |npx )serve\b/m, 3000],
]

/** The port of the known server that `command` starts. */
export function serverPort(command: string, files: ProjectFiles): number | undefined {
  const server = servers.find(([pattern]) => new RegExp(pattern, 'm').test(command))
  if (!server) return undefined
  const config = server[0] === viteDev ? viteConfigs.map((file) => files.get(file)).join() : ''
  return toPort(/\bserver:\s*\{[^{}]*?\bport:\s*(\d+)/.exec(config)?.[1]) ?? server[1]
}

/** The port that `command` spells out. */
export function namedPort(command: string): number | undefined {
  const flag = /(?:--port[= ]|\s-p ?|\bPORT=|PORT:-|(?:runserver|http\.server) )(\d+)(?![\d.])/
  const address = /(?:--bind|\s-b|runserver)[= ][\w.]*:(\d+)/
  return toPort((flag.exec(command) ?? address.exec(command))?.[1])
}

/** The port that is written into the program which `command` runs. */
export function codedPort(command: string, files: ProjectFiles): number | undefined {
  const words = command.split(/\s+/).map((word) => word.replace(/^\.\//, ''))
  const entry = entryFiles.find((file) => words.includes(file))
  const source = (entry && files.get(entry)) ?? ''
  const literal = /\.listen\(\s*(?:\{\s*port:\s*)?(\d+)/
  const constant = /\b(?:const|let|var) (?:port|PORT) = (\d+)/
  return toPort((literal.exec(source) ?? constant.exec(source))?.[1])
}

export function readsPortVariable(command: string): boolean {
  return /\$\{?(CONDUCTOR_)?PORT\b/.test(command)
}

function toPort(digits: string | undefined): number | undefined {
  const port = Number(digits)
  return port >= 1 && port <= 65_535 ? port : undefined
}
