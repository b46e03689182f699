import { expect, test } from 'vitest'
import { planCommits, writeCommits } from './strategies.ts'

/** A tree is its name. Merging one onto a commit joins the names, and some names spell trouble. */
function plan(strategy, ownCommits, { ownTree = 'last', isBaseOnBranch = true } = {}) {
  const store = {
    treeOf: (commit) => `${commit}+base`,
    isAncestor: () => isBaseOnBranch,
    withoutOwnFiles: (_workspace, _base, tree) => tree,
    mergeTrees: (_base, onto, tree) => ({
      tree: `${onto}+${tree}`,
      conflicts: tree === 'conflict' ? ['a'] : [],
    }),
    listMarkedFiles: (_base, tree) => (tree === 'markers' ? ['a'] : []),
  }
  const work = {
    ...{ strategy, base: 'base', ownTree, message: 'Rest', project: { store } },
    colony: { record: { name: 'one' } },
    ownCommits: ownCommits.map((tree) => ({ base: 'base', tree, message: `Make ${tree}\n` })),
  }
  return planCommits(work, 'tip', `tip+${ownTree}`)
}

const messagesOf = ({ drafts }) => drafts.map(({ message }) => message)

test('a squash is one commit on the tip', async () => {
  expect(await plan('squash', ['one'])).toEqual({
    start: 'tip',
    drafts: [{ tree: 'tip+last', message: 'Rest' }],
    isJoined: false,
  })
})

test('a rebase adds a commit only for what is uncommitted, and drops empty ones', async () => {
  expect(messagesOf(await plan('rebase', ['one']))).toEqual(['Make one', 'Rest'])
  expect(messagesOf(await plan('rebase', ['base', 'one', 'one', 'last']))).toEqual([
    'Make one',
    'Make last',
  ])
})

test.each(['conflict', 'markers'])('a commit with %s is folded into the next', async (tree) => {
  expect(messagesOf(await plan('rebase', [tree, 'last']))).toEqual([`Make ${tree}\n\nMake last`])
})

test('a merge commit grows from the base, unless the user has dropped that', async () => {
  expect(await plan('merge', ['last'])).toMatchObject({ start: 'base', isJoined: true })
  expect(await plan('merge', ['last'], { isBaseOnBranch: false })).toMatchObject({ start: 'tip' })
})

test("the hooks' messages go to each commit, and their files to the last", async () => {
  const written = []
  const writer = { write: (draft, parents) => `c${written.push({ ...draft, parents })}` }
  const checked = { tip: 'tip', tree: 'formatted', messages: ['First', 'Join'] }
  expect(await writeCommits(writer, await plan('merge', ['last']), checked)).toBe('c2')
  expect(written).toEqual([
    { tree: 'base+last', message: 'First', parents: ['base'] },
    { tree: 'formatted', message: 'Join', parents: ['tip', 'c1'] },
  ])
})
