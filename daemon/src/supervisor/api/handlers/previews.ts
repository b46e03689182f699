import { ColonyError } from '#proto'
import { previewSockets } from '../../colonies/index.ts'
import { fetchPreview } from '../../previews/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function previewHandlers({ colonies, network }: Pick<Daemon, 'colonies' | 'network'>) {
  return {
    fetchPreview({ name, port, path }, { signal }) {
      const previews = previewSockets(colonies.get(name), network)
      const socket = previews.find((preview) => preview.port === port)?.socket
      if (socket) return fetchPreview({ colony: name, port, socket, path }, signal)
      throw new ColonyError('not_found', `${name} has no preview on port ${port}.`, {
        hint: `Its ports are: ${previews.map(({ port }) => port).join(', ') || 'none'}.`,
      })
    },
  } satisfies Partial<Handlers>
}
