import { globSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFailed, test } from 'vitest'
import { startWorld } from './kit/world.ts'
import { colonySteps } from './model/colony-steps.ts'
import { agentUsesGit, userUsesGit } from './model/git-steps.ts'
import { Model, paths } from './model/world.ts'

const seeds = (process.env.COLONY_MODEL_SEED ?? 'git').split(',')
const steps = Number(process.env.COLONY_MODEL_STEPS ?? 60)
const operations = [...Object.keys(colonySteps), 'sync', 'sync', 'merge', 'merge']

test.for(seeds)(
  'whatever is done with git, nothing is lost and a merge lands only its own (seed %s)',
  { timeout: 180_000 + steps * 10_000 },
  async (seed) => {
    await using world = await startWorld()
    const model = new Model(world, seed)
    const { below, pick } = model.dice
    onTestFailed(() => console.error(model.story.slice(-60).join('\n')))
    model.repo = await world.repository({
      ...Object.fromEntries(paths.slice(0, -1).map((path) => [path, `${model.newWord()}\n`])),
      'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 0',
    })
    // The user's own uncommitted file must outlast it all.
    world.write(model.repo, { 'notes.txt': 'mine', '.git/info/exclude': 'notes.txt\n' })
    model.add(await world.spawn('c', model.repo))

    const expectIntactRepositories = async () => {
      const stores = globSync(join(world.layout.storesDir, '*/git'))
      // A ref that follows the user's while fsck runs looks broken to it, so it is asked again.
      for (const dir of [model.repo, ...stores, ...model.members.map(({ dir }) => dir)])
        await expect.poll(() => world.git(dir, 'fsck', '--strict', '--no-dangling')).toBe('')
    }

    let deck = []
    for (let step = 0; step < steps; step++) {
      // Drawing from a deck puts every operation in even a short run.
      if (deck.length === 0)
        deck = [...operations, ...Array(13).fill('agent'), ...Array(4).fill('user')]
      const [action] = deck.splice(below(deck.length), 1)
      const member = pick(model.members)
      model.story.push(`${step} ${member.name} ${action}:`)
      for (let edits = below(2); edits > 0; edits--) await model.edit(member)
      const trouble = pick(['kill', 'write', 'write', 'write', ...Array(10).fill('none')])
      if (action === 'agent') await agentUsesGit(model, member)
      else if (action === 'user') await userUsesGit(model)
      else await colonySteps[action](model, member, trouble)
      expect(await model.sh(model.repo, 'git status --porcelain; cat notes.txt')).toBe('mine')
      if (action === 'remove') await expectIntactRepositories()
    }

    await expectIntactRepositories()
    if (process.env.COLONY_MODEL_STEPS)
      console.log(JSON.stringify({ seed, steps, ...model.counts }))
    expect(Object.keys(model.counts).length).toBeGreaterThan(10)
  },
)
