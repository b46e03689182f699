import { z } from 'zod'
import type { Note } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import { defineTool, lastLines, lineCount, type Tool } from '../../../shared/mcp/index.ts'
import type { Clock } from '../../../shared/system/index.ts'
import {
  lookForPorts,
  readLog,
  type Colonies,
  type Colony,
  type LogPorts,
  type NetworkPorts,
} from '../../colonies/index.ts'
import { searchHistory, type SearchPorts } from '../history/search.ts'
import { findNotes, saveNote } from '../notes.ts'

export type ToolPorts = LogPorts &
  NetworkPorts &
  SearchPorts &
  Clock & {
    colonies: Pick<Colonies, 'actor'>
    agents: Pick<AgentLink, 'lastEntryId'>
    findOverlaps: (colony: Colony, paths?: string[]) => Promise<object[]>
  }

const someText = z.string().trim().min(1)
const limit = z.int().min(1).max(100).default(20)

/** No tool takes a colony or a project, and none answers a request. */
export function toolsOf(colony: Colony, ports: ToolPorts): Tool[] {
  return [...serviceTools(colony, ports), ...projectTools(colony, ports)]
}

function serviceTools(colony: Colony, ports: ToolPorts): Tool[] {
  return [
    defineTool('read_logs', {
      description: "Read the end of the output of this colony's services and set-up.",
      input: z.strictObject({
        service: someText.optional().describe('Only this service, or install or build.'),
        lines: lineCount,
      }),
      isReadOnly: true,
      run: ({ service, lines }, signal) =>
        lastLines(readLog(colony, { service, after: 0, follow: false }, signal, ports), lines),
    }),
    defineTool('restart_service', {
      description: "Restart one of this colony's services, and wait until it is ready.",
      input: z.strictObject({ service: someText }),
      isReadOnly: false,
      async run({ service }, signal) {
        await ports.colonies.actor(colony.record.name).restartService(service, signal)
        return `${service} is running again.`
      },
    }),
    defineTool('list_previews', {
      description: "List this colony's services and open ports, with their state and preview URL.",
      input: z.strictObject({}),
      isReadOnly: true,
      async run() {
        await lookForPorts(colony, ports)
        const { services } = colony.view
        return services.map(({ name, port, state, url, error }) => ({
          name,
          port,
          state,
          url,
          error,
        }))
      },
    }),
  ]
}

function projectTools(colony: Colony, ports: ToolPorts): Tool[] {
  const { agents, db, findOverlaps, now } = ports
  const { id, name, origin } = colony.record
  const repo = origin.checkout
  return [
    defineTool('find_overlaps', {
      description:
        'See which other colonies of this project have changed the same files, and in which files a merge with them or with the target branch would conflict.',
      input: z.strictObject({
        paths: z
          .array(someText)
          .optional()
          .describe('Files or folders to ask about. By default, the files changed here.'),
      }),
      isReadOnly: true,
      run: ({ paths }) => findOverlaps(colony, paths),
    }),
    defineTool('search_transcripts', {
      description: "Search what was said and done in this project's colonies, newest first.",
      input: z.strictObject({
        text: someText.max(1000).describe('Words that must all occur.'),
        limit,
      }),
      isReadOnly: true,
      async run(params) {
        // Before this very call, which has the words too.
        const cursor = await agents.lastEntryId(id)
        return (await searchHistory(ports, { ...params, project: repo, cursor })).items
      },
    }),
    defineTool('save_note', {
      description: 'Save something that later agents in this project should know.',
      input: z.strictObject({ text: someText.max(4000) }),
      isReadOnly: false,
      async run({ text }) {
        const entryId = await agents.lastEntryId(id)
        return briefly(
          saveNote(db, {
            repo,
            text,
            colony: name,
            colonyId: id,
            entryId,
            createdAt: now().toISOString(),
          }),
        )
      },
    }),
    defineTool('recall_notes', {
      description:
        "Read this project's notes, newest first, each with the transcript it came from.",
      input: z.strictObject({
        text: someText.optional().describe('Only notes with all of these words.'),
        limit,
      }),
      isReadOnly: true,
      run: ({ text, limit }) => findNotes(db, { project: repo, text }).slice(0, limit).map(briefly),
    }),
  ]
}

function briefly({ id, text, colony, entryId, createdAt }: Note) {
  return { id, text, colony, entryId, createdAt }
}
