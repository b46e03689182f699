import { execa } from 'execa'
import { ColonyError } from '#proto'
import { findProgram, searchPath, type Environment } from '../../../shared/system/index.ts'
import type { Remote } from './remote.ts'

const timeoutMs = 120_000

interface PullRequest {
  checkout: string
  remote: Remote
  branch: string
  target: string | null
  /** A title, then the body. */
  description: string
}

export function requireGh(environment: Environment): string {
  const gh = findProgram('gh', searchPath(environment))
  if (gh !== undefined) return gh
  throw new ColonyError(
    'tool_missing',
    "A pull request needs GitHub's gh, which is not installed.",
    {
      hint: 'Nothing was pushed. Leave out --pr, or install gh (https://cli.github.com) and run: gh auth login',
    },
  )
}

/** Gives its URL, also if the branch already has one that is open. */
export async function openPullRequest(
  gh: string,
  { variables }: Environment,
  { checkout, remote, branch, target, description }: PullRequest,
): Promise<string> {
  const [title = '', ...body] = description.trim().split('\n')
  const url = await remote.distinguishingUrl()
  const args = [
    ...['pr', 'create', '--head', branch, '--title', title, '--body', body.join('\n').trim()],
    ...(target === null ? [] : ['--base', target]),
    ...(url === undefined ? [] : ['--repo', url]),
  ]
  const { failed, stdout, stderr, shortMessage } = await execa(gh, args, {
    cwd: checkout,
    env: { ...variables, GH_PROMPT_DISABLED: '1' },
    extendEnv: false,
    stdin: 'ignore',
    timeout: timeoutMs,
    reject: false,
  })
  if (!failed) return stdout.trim().split('\n').at(-1) ?? ''
  const existing = /already exists:\s+(https?:\S+)/.exec(stderr)?.[1]
  if (existing !== undefined) return existing
  const message = `${remote.name}/${branch} was pushed, but gh opened no pull request: ${stderr.trim() || shortMessage}`
  throw new ColonyError('command_failed', message, {
    hint: 'Mend what gh reports, then push again with --pr.',
  })
}
