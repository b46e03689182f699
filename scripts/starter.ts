import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { execa } from 'execa'
import { initProject } from '../daemon/src/shared/config/index.ts'
import { layoutOf, requireTool, type Environment } from '../daemon/src/shared/system/index.ts'

/** Makes `repo` a git repository of the web-app starter. One that exists may hold work, and stays. */
export async function createStarter(repo: string, environment: Environment): Promise<void> {
  if (existsSync(repo)) return
  await mkdir(dirname(repo), { recursive: true })
  const draft = await mkdtemp(`${repo}-`)
  // None of the user's git settings: they may lack an identity, or sign and hook every commit.
  const git = execa({ cwd: draft, env: {}, extendEnv: false, stderr: 'inherit' })
  const program = requireTool('git', environment)
  const identity = ['-c', 'user.name=Colony', '-c', 'user.email=colony@localhost']
  try {
    const { templatesDir } = layoutOf(environment.home)
    await initProject(draft, templatesDir, { template: 'web-app', name: 'web-app' })
    await git(program, ['init', '--quiet', '--initial-branch=main'])
    await git(program, ['add', '--all'])
    await git(program, [...identity, 'commit', '--quiet', '--message=Add the web-app starter'])
    await rename(draft, repo)
  } finally {
    await rm(draft, { recursive: true, force: true })
  }
}
