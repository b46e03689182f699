import type { Finding } from '#proto'
import type { Settings } from '../../rules/schema.ts'

/** The text of each file that detection reads and the project has, by its path. */
export type ProjectFiles = ReadonlyMap<string, string>

export interface GuessedService {
  name: string
  command: string
  port: number | null
  workingDir?: string
  env?: Record<string, string>
}

/** What one file says about the project. */
export interface Guess {
  environment?: Partial<Record<keyof NonNullable<Settings['environment']>, string>>
  install?: string
  teardown?: string
  copy?: string[]
  services?: GuessedService[]
}

/** Reads one kind of file, and throws where it is not as that kind should be. */
export type Reader = (text: string, files: ProjectFiles) => Guess

export interface Detection {
  settings: Settings
  found: Finding[]
}
