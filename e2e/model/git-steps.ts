// What agents and users really do with git. A step that git refuses is simply not counted.
import { join } from 'node:path'
import { paths, readOr, type Member, type Model } from './world.ts'

const commit = 'git add -A && git commit -qm Work'

/** Each runs in the colony. */
const agentScripts = {
  commit,
  'commit one file': 'git add -A -- "$1" && git commit -qm Part',
  branch: 'git switch -qc "side-$2"',
  switch:
    'git switch -q "$(git branch --format="%(refname:short)" | grep -v HEAD | shuf -n1 --random-source=/bin/sh)"',
  'switch to main': 'git switch -q main',
  'switch back': 'git switch -q -',
  detach: 'git switch -q --detach',
  rebase: `${commit}; git rebase -q main`,
  'merge main': `${commit}; git merge -q main`,
  'half a rebase': `${commit}; git rebase -q --force-rebase main --exec false; test -d .git/rebase-merge`,
  stash: 'git stash -qu',
  'pop a stash': 'git stash pop -q',
  discard: 'git checkout -q .',
  ignore: 'echo out/ > .gitignore',
  'stop ignoring': 'rm .gitignore',
  'add by force': 'git add -f out/f.txt',
  pack: 'git gc -q --prune=now',
}

/** These would rewrite the target's commits if the colony had none of its own. */
const rewritingScripts = {
  amend: 'git add -A && git commit -q --amend --allow-empty --no-edit',
  'soft reset': 'git reset -q --soft HEAD~',
  'hard reset': 'git reset -q --hard HEAD~',
}

export async function agentUsesGit(model: Model, member: Member): Promise<void> {
  const { dice, world } = model
  const { dir, name } = member
  const [what, script] = dice.pick(Object.entries({ ...agentScripts, ...rewritingScripts }))
  if (await isRebasing(model, member)) return finishRebase(model, member)
  if (what in rewritingScripts) {
    const last = (await world.api.call('commits', { name })).at(-1)
    if (!last?.subject.match(/^(Work|Part)$/)) return
  }
  const isDone = await model.tries(dir, script, dice.pick(paths), String(model.story.length))
  if (isDone) model.count(what)
  else if (what === 'rebase') await model.tries(dir, 'git rebase --abort')
  await resolveConflicts(model, member)
}

export const isRebasing = (model: Model, { dir }: Member) =>
  model.tries(dir, 'test -d .git/rebase-merge')

export async function finishRebase(model: Model, member: Member): Promise<void> {
  await resolveConflicts(model, member)
  const goesOn = model.dice.below(2) === 0
  if (goesOn) await model.tries(member.dir, `${commit}; git rebase --continue`)
  await model.tries(member.dir, 'git rebase --abort')
}

/** The agent writes each file anew that git or Colony has left in conflict. */
export async function resolveConflicts(model: Model, member: Member): Promise<void> {
  const unmerged = (await model.sh(member.dir, 'git diff -z --name-only --diff-filter=U')).split(
    '\0',
  )
  for (const path of paths) {
    const hasMarkers = readOr(join(member.dir, path)).includes('<<<<<<<')
    if (hasMarkers || unmerged.includes(path)) await model.edit(member, path, { mayDelete: false })
  }
  if (unmerged.length > 1)
    await model.sh(member.dir, 'git diff -z --name-only --diff-filter=U | xargs -0 git add -f --')
}

export async function userUsesGit(model: Model): Promise<void> {
  const { dice, repo, world } = model
  const [what, script] = dice.pick([
    ['the user commits', 'git add -A && git commit -qm Mine'],
    ['the user commits', 'git add -A && git commit -qm Mine'],
    ['the user deletes', 'git rm -qf -- "$1" && git add -A && git commit -qm Gone'],
    ['the user amends', 'git rev-parse HEAD~ && git commit -q --amend -m Reworded'],
    ['the user resets', 'git reset -q --hard HEAD~'],
  ] as const)
  const path = dice.pick(paths.slice(0, -1))
  if (what === 'the user commits') world.write(repo, { [path]: `${model.newWord()}\n` })
  if (await model.tries(repo, script, path)) model.count(what)
}
