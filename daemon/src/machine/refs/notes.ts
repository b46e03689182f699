import { renameSync, writeFileSync } from 'node:fs'

/** Replaces the file whole or not at all. Its writer holds the workspace's lock. */
export function writeNote(path: string, text: string): void {
  writeFileSync(`${path}.draft`, text)
  renameSync(`${path}.draft`, path)
}
