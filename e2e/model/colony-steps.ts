// What people ask of Colony, with the invariants checked around each step.
import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'vitest'
import { ColonyError } from '#proto/errors'
import { resolveConflicts } from './git-steps.ts'
import { expectOnlyOwnChanges, expectRecoverable, wordsHeld, wordsToLand } from './invariants.ts'
import { wordsOnDisk, type Member, type Model } from './world.ts'

const maxColonies = 4
const refusals = ['merge_conflict', 'nothing_to_merge', 'wrong_state']

/** What else happens while an operation runs. */
export type Trouble = 'none' | 'write' | 'kill'

type Step = (model: Model, member: Member, trouble: Trouble) => Promise<void>

export const colonySteps: Record<string, Step> = {
  async sync(model, member, trouble) {
    const { name, dir } = member
    const work = await wordsToLand(model, member)
    const commits = await model.world.api.call('commits', { name })
    const outcome = await attempt(model, member, trouble, 'sync', {})
    if (trouble === 'none')
      expect([...work.difference(wordsOnDisk(dir))], 'synced away').toEqual([])
    if (trouble === 'none' && outcome === 'done') {
      // A commit whose changes the target has may go, but none may appear or get another id.
      const known = new Set(commits.map(({ changeId }) => changeId))
      const { parent } = await model.world.show(name)
      const kept = await model.world.api.call('commits', { name })
      const strangers = kept.filter(({ changeId }) => !known.has(changeId))
      if (parent !== null || member.mayLand.size === member.wrote.size)
        expect(strangers).toEqual([])
    }
    if (trouble === 'kill' && model.dice.below(2) === 0) await model.tries(dir, 'git checkout -q .')
    await resolveConflicts(model, member)
  },

  async merge(model, member, trouble) {
    const before = await model.wordsInCommit(model.repo, 'main')
    const work = await wordsToLand(model, member)
    const strategy = model.dice.pick(['squash', 'rebase', 'merge'])
    const outcome = await attempt(model, member, trouble, 'merge', { strategy })
    await expectOnlyOwnChanges(model, member, before)
    if (trouble !== 'none' || !['done', 'nothing_to_merge'].includes(outcome)) return
    expect([...work.difference(await model.wordsInCommit(model.repo, 'main'))], 'left out').toEqual(
      [],
    )
  },

  async unmerge(model, member, trouble) {
    const before = await model.wordsInCommit(model.repo, 'main')
    const held = wordsOnDisk(member.dir)
    await attempt(model, member, trouble, 'unmerge', {})
    const removed = before.difference(await model.wordsInCommit(model.repo, 'main'))
    expect([...removed.difference(member.mayLand)], 'taken off main').toEqual([])
    if (trouble !== 'write') expect(wordsOnDisk(member.dir)).toEqual(held)
  },

  async checkpoint(model, member, trouble) {
    await attempt(model, member, trouble, 'checkpoint', {})
  },

  async rewind(model, member, trouble) {
    await attempt(model, member, trouble, 'rewind', {
      checkpoint: await someCheckpoint(model, member),
    })
    await resolveConflicts(model, member)
  },

  async fork(model, member) {
    if (model.members.length >= maxColonies) return
    const from = model.dice.pick([undefined, await someCheckpoint(model, member)])
    const request = { name: member.name, newName: `c${model.story.length}`, from, wait: true }
    const fork = model.add(await model.world.api.call('fork', request), member)
    model.count('fork')
    if (from === undefined) {
      const state = ({ dir }: Member) => model.sh(dir, 'git rev-parse HEAD; git status -suall')
      expect([await state(fork), wordsOnDisk(fork.dir)]).toEqual([
        await state(member),
        wordsOnDisk(member.dir),
      ])
    }
    await resolveConflicts(model, fork)
  },

  async spawn(model, member) {
    if (model.members.length >= maxColonies) return
    const on = model.dice.pick([undefined, member])
    const request = { name: `c${model.story.length}`, repo: model.repo, on: on?.name, wait: true }
    const spawned = await model.world.api.call('spawn', request).catch(asRefusal)
    if (typeof spawned === 'string') return
    model.add(spawned, on)
    model.count(on ? 'stack' : 'spawn')
  },

  async stop(model, member) {
    await model.world.api.call('stop', { name: member.name })
    member.status = 'stopped'
    model.count('stop')
  },

  /** Removes it and prunes the store, then brings it back or lets it go for good. */
  async remove(model, member) {
    const { api } = model.world
    const [files, held] = [wordsOnDisk(member.dir), await wordsHeld(model, member)]
    await api.call('remove', { name: member.name })
    const letsGo = model.members.length > 1 && model.dice.below(2) === 0
    const ids = (await api.call('garbage', {})).map(({ id }) => id)
    await api.call('gc', { ids: ids.filter((id) => letsGo || id !== member.id) })
    model.count(letsGo ? 'gc' : 'restore')
    if (letsGo) return void model.members.splice(model.members.indexOf(member), 1)
    expect(await api.call('restore', { name: member.id })).toMatchObject({ state: 'running' })
    member.status = 'running'
    expect(wordsOnDisk(member.dir)).toEqual(files)
    await expectRecoverable(model, member, held)
  },
}

/** Gives `done`, `killed` or the code of a refusal. Whichever it is, nothing is lost. */
async function attempt(
  model: Model,
  member: Member,
  trouble: Trouble,
  operation: string,
  params: object,
): Promise<string> {
  const { world, dice } = model
  const { name } = member
  const held = await wordsHeld(model, member)
  const call = world.api.call(operation as 'sync', { name, ...params }).then(() => 'done')
  let outcome = call.catch(trouble === 'kill' ? () => 'killed' : asRefusal)
  outcome.catch(() => undefined)
  // The pause only chooses the moment. The invariants hold for any.
  if (trouble !== 'none') await Promise.race([delay(dice.below(400)), outcome])
  if (trouble === 'write') {
    const before = wordsOnDisk(member.dir)
    const word = await model.edit(member, undefined, { mayDelete: false })
    // What the agent has overwritten was its own to lose, whichever version it hit.
    for (const old of before.union(await model.wordsInCommit(model.repo, 'main'))) {
      if (!wordsOnDisk(member.dir).has(old)) member.mayRemove.add(old)
    }
    held.clear()
    if (word) held.add(word)
  }
  if (trouble === 'kill') {
    await world.crash('supervisor')
    outcome = Promise.resolve(await outcome)
    await world.colony('up')
    await world.api.call('commits', { name })
  }
  model.count(`${operation} ${trouble === 'none' ? '' : `with a ${trouble} `}${await outcome}`)
  await expectRecoverable(model, member, held)
  return outcome
}

function asRefusal(error: unknown): string {
  if (error instanceof ColonyError && refusals.includes(error.code)) return error.code
  throw error
}

async function someCheckpoint({ world, dice }: Model, { name }: Member): Promise<string> {
  const ids = (await world.api.call('checkpoints', { name })).map(({ id }) => id)
  return dice.pick(['0', ...ids.slice(-6)])
}
