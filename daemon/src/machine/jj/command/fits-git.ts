import { otherRefs } from './create-mirror.ts'
import type { Programs } from './programs.ts'
import { readRefs, type GitView } from './read-git.ts'
import { Refusal } from './refusal.ts'
import type { State } from './state.ts'

/** git can hold one line of commits without conflicts, and the edits on top of it. */
export function assertFitsGit(programs: Programs, { view }: State, command: string): void {
  const refuse = (what: string, hint: string) =>
    new Refusal(`Nothing was changed, because the command would ${what}.`, hint)
  const misfits = misfitsOf(view)
  const revset = misfits.map((misfit) => `(${misfit.revset})`).join(' | ')
  const template = misfits
    .map((misfit, at) => `if(self.contained_in(${JSON.stringify(misfit.revset)}), "${at}")`)
    .join(' ++ ')
  const found = programs.jjOnMirror(['log', '--no-graph', '-r', revset, '-T', template])
  const misfit = misfits.find((_, at) => found.includes(String(at)))
  if (misfit) throw refuse(misfit.what, misfit.hint)

  programs.jjOnMirror(['git', 'export'])
  const exported = readRefs({ git: programs.gitOnMirror }, ['refs/heads/', 'refs/tags/'])
  // An earlier operation may have been shown other refs, which says nothing about git's.
  const isRestore = ['undo', 'operation'].includes(command)
  const isChanged = (name: string) =>
    name !== view.branch && !name.startsWith('refs/remotes/') && view.refs[name] !== exported[name]
  if (!isRestore && Object.keys({ ...view.refs, ...exported }).some(isChanged)) {
    throw refuse('change another branch or a tag', 'Use git branch or git tag, and jj follows.')
  }
}

function misfitsOf(view: GitView): { revset: string; what: string; hint: string }[] {
  return [
    {
      revset: 'conflicts() & mutable()',
      what: 'leave conflicts in a commit',
      hint: 'Use git rebase, which stops at each conflict, or run colony sync on the host.',
    },
    {
      revset: `~::(@ | ${otherRefs(view)})`,
      what: 'leave changes outside the stack that ends in @',
      hint: 'To change an earlier commit, edit the files and run jj squash --into it. For a second line of work, use git switch or colony fork.',
    },
    { revset: '@ & merges()', what: 'make @ a merge', hint: 'Use git merge.' },
    {
      revset: view.head === null ? 'none()' : '@- & root()',
      what: 'leave @ without a parent',
      hint: 'Use git switch --orphan.',
    },
    {
      revset: `@ & ::(${otherRefs(view)})`,
      what: "put @ on another branch's commit",
      hint: 'Use jj new, or git switch.',
    },
  ]
}
