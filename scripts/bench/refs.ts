import { join } from 'node:path'
import type { World } from '../../e2e/kit/world.ts'
import {
  alternate,
  config,
  discard,
  generateRepository,
  inWorld,
  poolSize,
  settle,
  spawnToReady,
  type Bench,
} from './harness/index.ts'

export async function run({ quick, report }: Bench): Promise<void> {
  const [refCount, fileCount, rounds] = quick ? [100, 40, 2] : [10_000, 400, 7]
  for (const storage of ['packed', 'loose']) {
    await inWorld(async (world) => {
      const few = await generateRepository(world, fileCount)
      const many = join(world.home, 'code/many-refs')
      await world.git(world.home, 'clone', '--quiet', '--config=gc.auto=0', few, many)
      await addRefs(world, many, refCount)
      if (storage === 'packed') await world.git(many, 'pack-refs', '--all')

      const compare = async (
        what: string,
        times: number,
        spawnMs: (repo: string) => Promise<number>,
      ) => {
        const [samples, baseline] = await alternate(
          times,
          () => spawnMs(many),
          () => spawnMs(few),
        )
        report({
          what: `${what}, ${refCount.toLocaleString('en')} ${storage} refs`,
          unit: 'ms',
          samples,
          baseline: { what: 'One ref', samples: baseline },
        })
      }
      const spawnMs = async (repo: string) =>
        (await discard(world, await spawnToReady(world, repo))).readyMs
      await spawnMs(await generateRepository(world, 1))
      await compare("Cold: a project's first spawn", 1, spawnMs)
      await compare('Spawn to ready, pool empty', rounds, spawnMs)
      await compare('Spawn just after a commit', rounds, async (repo) => {
        await world.git(repo, 'commit', '--quiet', '--allow-empty', '--message=More')
        return spawnMs(repo)
      })
      for (const repo of [few, many]) {
        await world.commit(repo, 'Keep a pool', config(poolSize))
        await spawnMs(repo)
      }
      await compare('Spawn to ready, from the pool', rounds, async (repo) => {
        await world.spares(2 * poolSize)
        await settle(world)
        return (await discard(world, await spawnToReady(world, repo))).readyMs
      })
    })
  }
}

/** Branches, tags and remote-tracking branches, each on a commit of its own. */
async function addRefs(world: World, repo: string, count: number): Promise<void> {
  const folders = ['heads/topic', 'tags', 'remotes/origin', 'remotes/origin/team']
  const commits = Array.from({ length: count }, (_, index) =>
    [
      `commit refs/${folders[index % folders.length] ?? ''}/ref-${index}`,
      `committer Test <test@example.test> ${1_700_000_000 + index} +0000`,
      'data 0',
      'from refs/heads/main^0\n',
    ].join('\n'),
  )
  world.write(world.home, { 'refs.txt': commits.join('\n') })
  await world.output(['sh', '-c', 'git fast-import --quiet < ~/refs.txt'], { cwd: repo })
}
