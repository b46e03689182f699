import { existsSync, globSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { wordsIn, wordsOnDisk, type Member, type Model } from './world.ts'

const ownRefs = '--all $(git rev-list -g refs/stash -- 2>/dev/null)'

/** The words of its agent that a colony has in its files, branches and stashes. */
export async function wordsHeld(model: Model, { dir, wrote }: Member): Promise<Set<string>> {
  return wordsOnDisk(dir)
    .union(await model.wordsInHistory(dir, ownRefs))
    .intersection(wrote)
}

/** The first invariant: what a colony held can be got back, from it, a checkpoint or the files put aside. */
export async function expectRecoverable(model: Model, member: Member, words: Set<string>) {
  let missing = words.difference(wordsOnDisk(member.dir))
  if (missing.size > 0) missing = missing.difference(await wordsHeld(model, member))
  if (missing.size > 0) {
    const [store = ''] = globSync(join(model.world.layout.storesDir, '*'))
    const checkpoints = `--glob=refs/colony/${member.id}/checkpoints`
    missing = missing.difference(await model.wordsInHistory(join(store, 'git'), checkpoints))
    const aside = join(store, 'workspaces', member.id, 'displaced')
    if (existsSync(aside)) missing = missing.difference(wordsOnDisk(aside))
  }
  expect([...missing], `lost from ${member.name}`).toEqual([])
}

/** The second: a merge changes nothing that the colony did not. */
export async function expectOnlyOwnChanges(model: Model, member: Member, before: Set<string>) {
  const after = await model.wordsInCommit(model.repo, 'main')
  const [added, removed] = [after.difference(before), before.difference(after)]
  expect([...added.difference(member.mayLand)], `landed by ${member.name}`).toEqual([])
  expect(
    [...removed.difference(member.mayRemove).difference(member.mayLand)],
    `removed by ${member.name}`,
  ).toEqual([])
  for (const word of added) model.landedBy.set(word, new Set(model.landedBy.get(word)).add(member))
}

/** The words in its files that git sees, that it wrote, and that are still its alone to land. */
export async function wordsToLand(model: Model, member: Member): Promise<Set<string>> {
  const seen = wordsIn(
    await model.sh(
      member.dir,
      'git grep -h --untracked @; git ls-files -z | xargs -0r cat 2>/dev/null; true',
    ),
  )
  const open = seen
    .intersection(member.wrote)
    .difference(await model.wordsInHistory(model.repo, 'main'))
  return new Set(
    [...open].filter((word) => [...(model.landedBy.get(word) ?? [])].every((by) => by === member)),
  )
}
