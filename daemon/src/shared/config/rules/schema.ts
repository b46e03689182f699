import { z } from 'zod'
import * as value from './values.ts'

/** For an unknown key, the message lists the known ones, from which a suggestion is made. */
function section<Shape extends z.ZodRawShape>(shape: Shape) {
  const keys = Object.keys(shape).join(', ')
  return z.strictObject(shape, {
    error: ({ code }) => (code === 'unrecognized_keys' ? keys : `Use a section with: ${keys}.`),
  })
}

const optionalKeys = <Shape extends z.ZodRawShape>(shape: Shape) => section(shape).partial()

function named<Item extends z.ZodType>(pattern: RegExp, nameFix: string, item: Item) {
  return z.record(z.string().regex(pattern), item, {
    error: ({ code }) => (code === 'invalid_key' ? nameFix : 'Use a section with a key per name.'),
  })
}

const byName = <Item extends z.ZodType>(item: Item) =>
  named(/^[a-z\d][\w-]*$/, 'Its name must be alphanumeric; - and _ may follow.', item)

export const Service = optionalKeys({
  command: value.command,
  port: value.portOrFalse,
  working_dir: value.workspacePath,
  env: named(/^[^\s=\0]+$/, 'Use a variable name with no space or =.', value.verbatim),
  health_check: value.httpPath,
  depends_on: value.listOf(value.word),
  restart: value.choice(['always', 'on-failure', 'never'], {
    true: 'always',
    'unless-stopped': 'always',
    on_failure: 'on-failure',
    false: 'never',
    no: 'never',
  }),
})

const Permission = section({
  // An agent's own tool names keep their case.
  tool: value.filledText.transform((tool) =>
    /^(shell|edit|read|web)$/i.test(tool) ? tool.toLowerCase() : tool,
  ),
  pattern: value.filledText.default('*'),
  action: value.choice(['allow', 'ask', 'deny']),
})

/** What one file says. Nearly all of it is optional, since a template may say the rest. */
export const Settings = optionalKeys({
  name: value.text,
  template: value.word,
  description: value.text,
  environment: optionalKeys({
    node_version: value.version,
    package_manager: value.choice(['npm', 'pnpm', 'yarn', 'bun']),
    rust_version: value.version,
    python_version: value.version,
    go_version: value.version,
  }),
  services: byName(Service),
  ports: byName(value.port),
  database: optionalKeys({
    type: value.choice(['sqlite', 'postgres', 'mysql'], {
      sqlite3: 'sqlite',
      postgresql: 'postgres',
      mariadb: 'mysql',
    }),
    path: value.workspacePath,
    host: value.filledText,
    port: value.port,
    database: value.filledText,
    user: value.filledText,
    password: value.verbatim,
  }),
  dns: optionalKeys({ enabled: value.flag }),
  terminal: optionalKeys({ command: value.filledText }),
  setup: optionalKeys({
    install: value.command,
    build: value.command,
    teardown: value.command,
    copy: value.listOf(value.workspacePath),
    dependencies: value.choice(['shared', 'copy', 'none']),
  }),
  pool: optionalKeys({ size: value.wholeNumber(0) }),
  agent: optionalKeys({ default: value.word, model: value.text, instructions: value.text }),
  permissions: z.array(Permission, 'Start each rule with [[permissions]], in double brackets.'),
  merge: optionalKeys({
    target: value.filledText,
    check: value.command,
    strategy: value.choice(['squash', 'rebase', 'merge']),
  }),
  network: optionalKeys({
    host_ports: value.listOf(value.port),
    allow: value.listOf(value.hostPattern),
  }),
  sandbox: optionalKeys({
    read: value.listOf(value.filledText),
    write: value.listOf(value.filledText),
    hide: value.listOf(value.filledText),
  }),
  limits: optionalKeys({
    memory: value.memoryBytes,
    cpus: value.amount,
    processes: value.wholeNumber(1),
    budget_usd: value.amount,
  }),
  preview: optionalKeys({ strict: value.flag }),
})
export type Settings = z.infer<typeof Settings>
