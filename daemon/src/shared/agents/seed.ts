import { existsSync } from 'node:fs'
import { cp, mkdir, realpath, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'

/** Makes an agent's own folder, whole or not at all, from `names` in the user's and from `add`. */
export async function seedOnce(
  ownDir: string,
  userDir: string,
  names: string[],
  add: (draft: string) => Promise<void>,
): Promise<void> {
  if (existsSync(ownDir)) return
  const draft = `${ownDir}.draft`
  await rm(draft, { recursive: true, force: true })
  await mkdir(draft, { mode: 0o700 })
  for (const name of names.filter((name) => existsSync(join(userDir, name)))) {
    await cp(await realpath(join(userDir, name)), join(draft, name), { recursive: true })
  }
  await add(draft)
  await rename(draft, ownDir)
}
