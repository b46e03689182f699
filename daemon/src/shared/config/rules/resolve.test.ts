import { describe, expect, test } from 'vitest'
import { parseFile } from './parse.ts'
import { resolveConfig } from './resolve.ts'

const read = (content) =>
  resolveConfig(parseFile(Buffer.from(content), 'colony.toml'), { name: 'generic', settings: {} })

const named = (rest) => read(`[colony]\nname = "blog"\n${rest}`)

const clean = `[colony]
name = "blog"
description = "Zoë’s €5 blog"
[environment]
python_version = "3.12"
[services.site]
command = "hugo server"
port = 1313
working_dir = "www/site"
env.Mode = "1.10"
env.SINCE = "2024-02-01"
env.DEBUG = "true"
`

describe('the same config', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le')
  test.each([
    ['with a byte-order mark and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', utf16(`\uFEFF${clean}`)],
    ['in big-endian UTF-16 with no mark', utf16(clean).swap16()],
    ['in Windows-1252', Buffer.from(clean.replace('’', '\x92').replace('€', '\x80'), 'latin1')],
    ['under [colony]', clean.replace(/\[(?!colony)/g, '[colony.')],
    ['as a list', clean.replace('[services.site]', '[[services]]\nname = "site"')],
    ['with a quoted port', clean.replace('1313', '" 1313"')],
    ['with unquoted values', clean.replace(/"([\d.-]+|true)"/g, '$1')],
    ['in other cases', clean.replace('"blog"', '"Blog"').replace('services.site', 'Services.SITE')],
    ['in camel case', clean.replace('working_dir', 'workingDir')],
    ['with a Windows path', clean.replace('"www/site"', "'.\\www\\site\\'")],
  ])('%s', (_, content) => {
    expect(read(content)).toEqual(read(clean))
  })
})

test('every section is read, into plain data', () => {
  const config = named(`
    services.jobs = { command = "work", port = false, depends_on = ["site"], restart = "no" }
    services.site = { command = "serve", port = 80, health_check = "up", restart = true }
    ports.docs = 6006
    database = { type = "PostgreSQL", user = "blog" }
    dns.enabled = "no"
    terminal.command = "fish"
    setup = { build = "make", copy = ".env*", dependencies = "copy" }
    pool.size = 0
    agent = { default = "Codex", model = "Large" }
    permissions = [{ tool = "Shell", action = "ASK" }, { tool = "WebFetch", action = "deny" }]
    merge = { target = "Trunk", strategy = "rebase" }
    network = { host_ports = [6379, "6379"], allow = [] }
    sandbox.hide = ["~/.aws"]
    limits = { memory = "1.5 GB", cpus = 2.0, processes = 500, budget_usd = 2.50 }
    preview.strict = true`)

  expect(JSON.parse(JSON.stringify(config))).toStrictEqual(config)
  expect(config).toMatchObject({
    services: [
      { name: 'site', port: 80, workingDir: '.', healthCheck: '/up', restart: 'always' },
      { name: 'jobs', port: null, dependsOn: ['site'], restart: 'never' },
    ],
    ports: [{ name: 'docs', port: 6006 }],
    database: { type: 'postgres', user: 'blog', password: null },
    dns: { enabled: false },
    terminal: { command: 'fish' },
    setup: { install: null, build: 'make', copy: ['.env*'], dependencies: 'copy' },
    pool: { size: 0 },
    agent: { default: 'codex', model: 'Large', instructions: null },
    permissions: [
      { tool: 'shell', pattern: '*', action: 'ask' },
      { tool: 'WebFetch', pattern: '*', action: 'deny' },
    ],
    merge: { target: 'Trunk', check: null, strategy: 'rebase' },
    network: { hostPorts: [6379], allow: [] },
    sandbox: { read: [], write: [], hide: ['~/.aws'] },
    limits: { memoryBytes: 1.5 * 2 ** 30, cpus: 2, processes: 500, budgetUsd: 2.5 },
    preview: { strict: true },
  })
})

describe('problems', () => {
  const service = (name, rest) => `services.${name} = { command = "x", ${rest} }\n`
  test.each([
    ['services.a = { command = " ", port = 1 }', ':3: service command empty for a'],
    ['services.a.command = "x"', ':3: service a has no port'],
    ['[services.constructor]\nport = 1', ':3: service command empty for constructor'],
    ['[setup.constructor]\nport = 1', ':3: unknown key setup.constructor'],
    ['"\\u0063onstructor".port = 1', ':3: unknown key constructor'],
    ['[ports]\n__proto__ = 1', ':4: ports.__proto__ is a reserved word'],
    ['[[services]]\nname = "constructor"', ':3: service command empty for constructor'],
    [service('"a b"', 'port = 1'), 'name must be alphanumeric'],
    [service('a', 'port = 70000'), ":3: services.a.port can't be 70000. Use a port from 1"],
    [
      service('a', 'port = 1') + service('b', 'port = 1'),
      ':4: port conflict: service a and service b',
    ],
    [
      service('a', 'port = 1') + 'network.host_ports = [1]',
      ':4: port conflict: service a and network',
    ],
    [service('a', 'port = 1') + 'ports.a = 2', ':3: service a has port 1, but [ports] gives it 2'],
    [service('a', 'port = 1, working_dir = "x/../.."'), 'leaves the workspace'],
    [service('a', 'port = 1, health_check = "http://a/"'), 'Use a URL path'],
    [service('api', 'port = 1, depends_on = ["apo"]'), 'unknown service "apo"'],
    [
      service('a', 'port = 1, depends_on = "b"') + service('b', 'port = 2, depends_on = "a"'),
      'a → b → a',
    ],
    ['[[services]]\ncommand = "x"', ':3: a service has no name'],
    ['database.path = "/var/blog.db"', 'leaves the workspace'],
    ['environment.go_version = 1.20', 'reads as the number 1.2. Quote it: "1.20".'],
    ['limits.memory = 512', "limits.memory can't be 512. Use a size with its unit"],
    ['pool.size = 1\n[pool]\nsize = 2', ':5: pool.size is set twice'],
    ['[colony.servics.a]', ':3: unknown key servics. Did you mean "services"?'],
    ['[permissions]\ntool = "*"', 'Start each rule with [[permissions]]'],
    ['[[permissions]]\ntool = "*"', ':3: permissions.action is missing'],
    ['description = “A blog”', /:3: not valid TOML.*Use straight quotes/],
    ['description = "open\n[dns]', ':3: not valid TOML'],
  ])('%j', (rest, message) => {
    expect(() => named(rest)).toThrow(message)
  })

  test.each([
    ['Windows-1251', '\xc1\xeb\xee\xe3'],
    ['damaged UTF-8', 'Zo\xc3\xab \xe9'],
  ])('%s is refused in a value, and passed over in a comment', (_, bytes) => {
    const file = (line) => Buffer.from(`[colony]\nname = "blog"\n${line}`, 'latin1')
    expect(() => read(file(`description = "${bytes}"`))).toThrow(':3: text in an unknown encoding')
    expect(read(file(`# ${bytes}`)).name).toBe('blog')
  })

  test('come all at once, each at its line, and none as the echo of another', () => {
    const content = `[colony]
      name = "my blog"
      description = """
      [services.fake] # port = 1
      """
      [[services]]
      name = "a"
      command = "x"
      port = "eighty"
      [[services]]
      name = "b"
      comand = "y"
      port = 2
      [services.env]
      "A B" = 1
      [network]
      host_ports = [
        5432, # ]
        0,
      ]`
    expect(() => read(content)).toThrow(
      expect.objectContaining({
        code: 'invalid_config',
        details: [
          [2, 'name'],
          [9, 'services.a.port'],
          [10, 'services.b.command'],
          [12, 'services.b.comand'],
          [15, 'services.b.env."A B"'],
          [19, 'network.host_ports.1'],
        ].map(([line, key]) => expect.objectContaining({ file: 'colony.toml', line, key })),
      }),
    )
  })
})
