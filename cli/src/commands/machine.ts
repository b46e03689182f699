import { once } from 'node:events'
import type { Command } from 'commander'
import { loadDoctor, LocalDaemon, readEnvironment } from '#daemon'
import type { ReplaceableProcess, Status } from '#proto'
import { ColonyError } from '#proto/errors'
import { isNewer } from '#proto/upgrade-wording'
import { counted, plain } from '#proto/wording'
import { connect } from '../connect.ts'
import { confirm, paint, print, say } from '../output/print.ts'
import { dimLabel, table } from '../output/table.ts'
import { indent } from '../output/text.ts'
import { addSetupCommand } from './setup.ts'
import { addUpgradeCommand, warnOfOutdated } from './upgrade.ts'

export function addMachineCommands(program: Command): void {
  addSetupCommand(program)

  program
    .command('doctor')
    .description('try each requirement, and print the fix for each failure')
    .action(async () => {
      const checks = await (await loadDoctor()).diagnose(readEnvironment())
      const lines = checks.map(({ name, ok, detail, fix }) => {
        const verdict = ok ? paint('green', 'ok  ') : paint('red', 'fail')
        const advice = fix ? `\n${indent(plain(fix), 6)}` : ''
        return `${verdict}  ${name}: ${plain(detail)}${advice}`
      })
      print(program, checks, () => lines.join('\n'))
      if (checks.some(({ ok }) => !ok)) process.exitCode = 1
    })

  program
    .command('up')
    .description('start the daemon, and return when it is ready')
    .option('--foreground', 'stay until the supervisor ends; Ctrl-C stops everything')
    .action(async ({ foreground }: { foreground?: boolean }) => {
      const daemon = new LocalDaemon(readEnvironment())
      const supervisor = await daemon.ensure(say, { upgrade: true })
      if (foreground && supervisor) {
        for (const signal of ['SIGINT', 'SIGTERM'] as const) {
          process.on(signal, () => supervisor.kill(signal))
        }
        supervisor.ref()
      }
      const ended = foreground && supervisor && once(supervisor, 'exit')
      const status = await daemon.client().call('status', {})
      confirm(program, status, `Colony is ${supervisor ? 'up' : 'already up'} at ${status.url}`)
      warnOfOutdated(status)
      await ended
      if (supervisor?.exitCode || supervisor?.signalCode === 'SIGKILL') process.exitCode = 1
    })

  addUpgradeCommand(program)

  program
    .command('down')
    .description('stop every colony and the daemon; all data stays')
    .action(async () => {
      const environment = readEnvironment()
      const daemon = new LocalDaemon(environment)
      if (environment.url) await (await connect()).call('down', {})
      else if (await daemon.exists()) await daemon.ensure(say).then(() => daemon.down())
      else return confirm(program, null, 'Colony is not running.')
      confirm(program, null, 'Colony is down.')
    })

  // On a terminal, bin/colony.js starts it before any of this is loaded.
  program
    .command('tui')
    .description('steer colonies full screen; also what bare colony does')
    .action(() => {
      throw new ColonyError('unsupported', 'The TUI needs a terminal, and takes no options.', {
        hint: 'Over SSH, ask for one: ssh -t HOST colony',
      })
    })

  program
    .command('status')
    .description("show the daemon's ports and processes")
    .action(async () => {
      const environment = readEnvironment()
      if (!environment.url && !(await new LocalDaemon(environment).exists())) {
        throw new ColonyError('unavailable', 'Colony is not running.', {
          hint: 'Start it with: colony up',
        })
      }
      const status = await (await connect()).call('status', {})
      print(program, status, renderStatus)
      warnOfOutdated(status)
    })
}

function renderStatus({
  url,
  home,
  previewPort,
  httpsPort,
  dnsPort,
  colonies,
  pids,
  outdated = [],
}: Status): string {
  const pid = (id: number | null) => (id === null ? 'no process of ours' : `pid ${id}`)
  const noteOn = (name: ReplaceableProcess) => {
    const found = outdated.find(({ process }) => process === name)
    if (!found) return ''
    return paint('yellow', isNewer(found) ? 'newer than the supervisor' : 'outdated')
  }
  const rows = [
    ['supervisor', pid(pids.supervisor), url],
    ['keeper', pid(pids.keeper), noteOn('keeper')],
    ['agent daemon', pid(pids.agentDaemon), noteOn('agent-daemon')],
    [
      'Caddy',
      pid(pids.caddy),
      `previews on port ${previewPort}${httpsPort ? `, HTTPS on ${httpsPort}` : ''}`,
    ],
    ['dnsmasq', pid(pids.dnsmasq), `*.colony.local on port ${dnsPort}`],
  ]
  const count = counted(colonies, 'colony', 'colonies')
  return `Colony is up, with ${count} in ${plain(home)}\n${indent(table(rows.map(dimLabel)))}`
}
