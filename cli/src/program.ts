import { Command } from 'commander'
import { version } from '#daemon'
import { addAgentsCommand } from './commands/agent-programs.ts'
import { addAgentCommands } from './commands/agents.ts'
import { addAuditCommand } from './commands/audit.ts'
import { addBroodCommands } from './commands/broods.ts'
import { addCheckpointCommands } from './commands/checkpoints.ts'
import { addCommitsCommand } from './commands/commits.ts'
import { addColonyCommands } from './commands/colonies.ts'
import { addCompletionCommand } from './commands/completion.ts'
import { addConfigCommands } from './commands/config.ts'
import { addConflictsCommand } from './commands/conflicts.ts'
import { addDashboardCommand } from './commands/dashboard.ts'
import { addGcCommand } from './commands/gc.ts'
import { addForkCommand } from './commands/fork.ts'
import { addForwardCommand } from './commands/forward.ts'
import { addHistoryCommands } from './commands/history.ts'
import { addInboxCommands } from './commands/inbox.ts'
import { addInsideCommands } from './commands/inside.ts'
import { addMachineCommands } from './commands/machine.ts'
import { addMcpCommand } from './commands/mcp.ts'
import { addMergeCommands } from './commands/merge.ts'
import { addNotesCommand } from './commands/notes.ts'
import { addPushCommand } from './commands/push.ts'
import { addOpenCommand } from './commands/open.ts'
import { addRebuildCommand } from './commands/rebuild.ts'
import { addRepairCommands } from './commands/repairs.ts'
import { addReviewCommands } from './commands/review.ts'
import { addShareCommand } from './commands/share.ts'
import { addSyncCommand } from './commands/sync.ts'
import { addTerminalCommands } from './commands/terminals.ts'
import { addTokenCommands } from './commands/tokens.ts'
import { addUserCommands } from './commands/users.ts'
import { addWebhookCommands } from './commands/webhooks.ts'
import { configureHelp } from './help/help.ts'

export function createProgram(): Command {
  const program = new Command('colony')
    .description('run many coding agents in parallel, each in its own workspace and network')
    .usage('<command> [options]')
    .version(version(), '-V, --version', 'print the version')
    .option('--json', "print the API's data and nothing else")
    // main.ts words them.
    .configureOutput({ outputError: () => undefined })
    .exitOverride()
  configureHelp(program)
  addColonyCommands(program.commandsGroup('Colonies:'))
  addGcCommand(program)
  addRebuildCommand(program)
  addRepairCommands(program)
  addInsideCommands(program.commandsGroup('Inside a colony:'))
  addOpenCommand(program)
  addForwardCommand(program)
  addTerminalCommands(program)
  addAgentsCommand(program.commandsGroup('Agents:'))
  addAgentCommands(program)
  addInboxCommands(program)
  addHistoryCommands(program)
  addNotesCommand(program)
  addMcpCommand(program)
  addReviewCommands(program.commandsGroup('Review:'))
  addCommitsCommand(program)
  addCheckpointCommands(program)
  addForkCommand(program)
  addSyncCommand(program)
  addConflictsCommand(program)
  addMergeCommands(program)
  addPushCommand(program)
  addBroodCommands(program.commandsGroup('Broods:'))
  addUserCommands(program.commandsGroup('Access:'))
  addTokenCommands(program)
  addShareCommand(program)
  addAuditCommand(program)
  addWebhookCommands(program)
  addConfigCommands(program.commandsGroup('Config:'))
  addMachineCommands(program.commandsGroup('Machine:'))
  addDashboardCommand(program)
  addCompletionCommand(program)
  return program
}
