interface Preload {
  login: string
  ignoredSettings: string
  /** The colony's own `GEMINI.md`, beside which the instructions lie as `colony.md`. */
  memory: string
  /** What the agent's commands get as `NODE_OPTIONS`. */
  nodeOptions: string
}

/** The Node option that runs `preload` in Gemini's process, for what Gemini has no setting for. */
export function preloadOption(values: Preload): string {
  const source = `(${preload.toString()})(${JSON.stringify(values)}, process.env)`
  return `--import=data:text/javascript,${encodeURIComponent(source)}`
}

/** It is sent as text, and can use nothing else of this file. */
function preload(
  { login, ignoredSettings, memory, nodeOptions }: Preload,
  env: NodeJS.ProcessEnv,
): void {
  const fs = process.getBuiltinModule('node:fs')
  // A launcher in front of Gemini must pass the option on.
  if (!fs.realpathSync(process.argv[1] ?? '/').endsWith('/gemini.js')) return
  const { existsSync } = fs
  const { rename } = fs.promises

  // Only a trusted folder gets MCP servers and its GEMINI.md, but its hooks would run unasked too.
  fs.existsSync = (path) => path !== ignoredSettings && existsSync(path)
  env.GEMINI_CLI_TRUST_WORKSPACE = 'true'
  // A refresh would replace the link to the shared login, and has to replace its target.
  fs.promises.rename = async (from, to) => {
    if (to !== login) return rename(from, to)
    const shared = fs.readlinkSync(login)
    const draft = `${shared}.${crypto.randomUUID()}`
    fs.copyFileSync(from, draft)
    fs.rmSync(from)
    return rename(draft, shared)
  }
  process.getBuiltinModule('node:module').syncBuiltinESMExports()

  const reference = '\n@./colony.md\n'
  const isThere = existsSync(memory) && fs.readFileSync(memory, 'utf8').includes(reference)
  if (!isThere) fs.appendFileSync(memory, reference)
  env.NODE_OPTIONS = nodeOptions
}
