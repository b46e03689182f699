import type { Envelope, Params } from '#proto'

interface Listed {
  id: string
  createdAt: string
}

const defaultLimit = 100

/** All of a list, or the page asked for. A cursor keeps its place while items come and go. */
export function listingOf(result: unknown, params: unknown): Pick<Envelope, 'data' | 'pagination'> {
  const all = result as Listed[]
  const asked = params as Params<'list'>
  if (asked.cursor === undefined && asked.limit === undefined) return { data: all }
  const { cursor = '', limit = defaultLimit } = asked
  const rest = all
    .filter((item) => placeOf(item) > cursor)
    .sort((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1))
  const data = rest.slice(0, limit)
  const last = data.at(-1)
  const hasMore = rest.length > limit
  return { data, pagination: { cursor: last ? placeOf(last) : cursor, hasMore, limit } }
}

const placeOf = ({ createdAt, id }: Listed) => `${Date.parse(createdAt)}-${id}`
