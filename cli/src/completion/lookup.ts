import { readEnvironment } from '#daemon'
import type { Colony } from '#proto'
import { roles } from '#proto/permissions'
import { clientOf } from '../connect.ts'

export type Candidate = [value: string, about?: string]

/** A shell stands still while it waits for us. */
const timeoutMs = 3000

/** The names that the daemon knows. One that is down or slow knows none, and is never started. */
export class Lookup {
  readonly #client = clientOf(readEnvironment())
  readonly #signal = AbortSignal.timeout(timeoutMs)
  readonly #colonies = this.#client.call('list', {}, this.#signal).catch(() => [])

  colonies(): Promise<Colony[]> {
    return this.#colonies
  }

  /** `kind` is the placeholder of an argument or an option's value, as in `<brood>`. */
  candidates(kind: string, line: { command: string; operands: string[] }): Promise<Candidate[]> {
    return this.#find(kind, line.command, line.operands).catch(() => [])
  }

  async #find(kind: string, command: string, operands: string[]): Promise<Candidate[]> {
    const client = this.#client
    const signal = this.#signal
    const colonies = await this.#colonies
    const name = operands[0]?.toLowerCase() ?? ''
    const services = colonies.find((colony) => colony.name === name)?.services ?? []
    switch (kind) {
      case 'colony':
      case 'colonies':
        return colonies
          .filter((colony) => !operands.includes(colony.name))
          .map(({ name, project, state }) => [name, `${project}, ${state}`])
      case 'removed':
        return (await client.call('list', { removed: true }, signal)).map(
          ({ id, name }, at, all) =>
            all.findLastIndex((other) => other.name === name) === at ? [name] : [id, name],
        )
      case 'brood':
        return (await client.call('broods', {}, signal)).map(({ name, state }) => [name, state])
      case 'request':
        return (await client.call('inbox', {}, signal))
          .filter(
            ({ kind }) => command === 'deny' || (kind === 'question') === (command === 'answer'),
          )
          .map(({ id, colony, summary }) => [id, `${colony}: ${summary}`])
      case 'checkpoint':
        return (await client.call('checkpoints', { name }, signal)).map(({ id, label }) => [
          id,
          label,
        ])
      case 'terminal':
        return (await client.call('terminals', { name }, signal)).map(({ name }) => [name])
      case 'agent':
        return (await client.call('agents', {}, signal))
          .filter(({ isInstalled }) => isInstalled)
          .map(({ name }) => [name])
      case 'user':
        return (await client.call('users', {}, signal)).map(({ name }) => [name])
      case 'token-id':
        return (await client.call('tokens', {}, signal)).map(({ id, name }) => [id, name])
      case 'role':
        return Object.keys(roles).map((role) => [role])
      case 'service':
        return services.map(({ name, state }) => [name, state])
      case 'port':
        return services.flatMap(({ name, port }): Candidate[] =>
          port ? [[String(port), name]] : [],
        )
      default:
        return []
    }
  }
}
