import { expect, test } from 'vitest'
import { openApiBreaks } from './openapi.ts'
import { readReleased } from './releases.ts'

const openApi = readReleased('0.1.0', 'openapi.json')

function breaksAfter(edit) {
  const api = JSON.parse(openApi)
  const spawn = api.paths['/api/v1/colonies'].post
  const events = api.paths['/api/v1/events'].get.responses[200].content['text/event-stream']
  edit({
    ...api.components.schemas,
    paths: api.paths,
    spawn,
    body: spawn.requestBody.content['application/json'].schema,
    query: (name) => api.paths['/api/v1/search'].get.parameters.find((it) => it.name === name),
    events: events['x-event'].oneOf,
  })
  return openApiBreaks(JSON.parse(openApi), api).join('\n')
}

test.each<[string, (api) => unknown]>([
  ['GET /api/v1/status is gone', ({ paths }) => delete paths['/api/v1/status']],
  ['operationId changed', ({ spawn }) => (spawn.operationId = 'make')],
  ['now needs a login', ({ paths }) => delete paths['/health'].get.security],
  ['201 application/json is gone', ({ spawn }) => delete spawn.responses[201]],
  ['body.prompt is gone', ({ body }) => delete body.properties.prompt],
  ['body.name is now required', ({ body }) => body.required.push('name')],
  ['body.repo can no longer be string', ({ body }) => (body.properties.repo.type = 'number')],
  ['body.name has a stricter pattern', ({ body }) => (body.properties.name.pattern = '^a')],
  ['body.agent takes only some values', ({ body }) => (body.properties.agent.enum = ['a'])],
  ['body.wait has another default', ({ body }) => (body.properties.wait.default = true)],
  ['query.limit has a stricter maximum', ({ query }) => (query('limit').schema.maximum = 5)],
  ['query.project is now required', ({ query }) => (query('project').required = true)],
  ['data[].name is gone', ({ Colony }) => delete Colony.properties.name],
  ['data.id may now be missing', ({ Colony }) => (Colony.required = [])],
  ['data.id can now be null', ({ Colony }) => (Colony.properties.id.type = ['string', 'null'])],
  ['data.id can now be anything', ({ Colony }) => (Colony.properties.id = {})],
  ['state lost "running"', ({ ColonyState }) => (ColonyState.enum = ['up'])],
  ['error.hint is gone', ({ Error }) => delete Error.properties.hint],
  ['can no longer be "colony_changed"', ({ events }) => events.shift()],
])('OpenAPI breaks when: %s', (found, edit) => {
  expect(breaksAfter(edit)).toContain(found)
})

test('OpenAPI may grow and loosen', () => {
  const grow = ({ paths, body, query, Colony, ColonyState, events }) => {
    paths['/api/v1/new'] = paths['/api/v1/status']
    body.properties.colour = Colony.properties.colour = { type: 'string' }
    body.required = []
    Colony.required.push('colour')
    ColonyState.enum.push('asleep')
    query('limit').schema.maximum = 1000
    events.push({ type: 'object', properties: { type: { type: 'string', const: 'new' } } })
  }
  expect(breaksAfter(grow)).toBe('')
})
