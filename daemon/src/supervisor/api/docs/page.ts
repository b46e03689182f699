import type { OpenApi, Operation, Parameter } from '#proto/openapi/document'
import { escape, prose, renderFields, renderSchema } from './fields.ts'
import { style } from './style.ts'

/** One page with no script, which loads nothing. */
export function renderDocs({ info, paths, components }: OpenApi): string {
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ method, path, operation })),
  )
  const groups = Map.groupBy(routes, ({ operation }) => operation.tags[0] ?? '')
  const sections = [...groups].map(
    ([tag, members]) => `<h2 id="${tag}">${tag}</h2>${members.map(renderRoute).join('')}`,
  )
  const types = Object.entries(components.schemas).map(
    ([name, schema]) => `<h3 id="type-${name}">${name}</h3>${renderSchema(schema)}`,
  )
  const links = [...groups.keys(), 'types'].map((tag) => `<a href="#${tag}">${tag}</a>`)
  return `<!doctype html><html lang="en"><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${info.title}</title><link rel="icon" href="/icon.svg"><style>${style}</style></head>
    <body><main><h1>${info.title}</h1>
    <p>Send a token as <code>Authorization: Bearer TOKEN</code>. What a route answers is the
    <code>data</code> of <code>{requestId, timestamp, status, statusCode, data, error}</code>, and a
    failure is an <a href="#type-ErrorEnvelope">ErrorEnvelope</a>. A page adds its
    <a href="#type-Pagination">Pagination</a>. ${prose(info.description)}</p>
    <p>For tools, there is <a href="/openapi.json">openapi.json</a>.</p>
    <nav>${links.join('')}</nav>${sections.join('')}
    <h2 id="types">types</h2>${types.join('')}</main></body></html>`
}

function renderRoute(route: { method: string; path: string; operation: Operation }): string {
  const { operationId, summary, parameters, requestBody, responses } = route.operation
  const permission = route.operation['x-permission']
  const body = requestBody?.content['application/json']?.schema
  const places = [...Map.groupBy(parameters, (parameter) => parameter.in)]
  const answers = Object.entries(responses).flatMap(([status, { description, content = {} }]) => {
    if (status === 'default') return []
    const [answer] = Object.values(content)
    const data = answer?.['x-event'] ?? answer?.schema.properties?.data
    return `<h3>${status}: ${escape(description)}</h3>${data ? renderSchema(data) : ''}`
  })
  return `<details id="call-${operationId}"><summary><b>${route.method.toUpperCase()}</b>
    <code>${escape(route.path)}</code> <span>${prose(summary)}</span></summary><div>
    <p>Operation <code>${operationId}</code>.
    ${permission ? `It needs <code>${permission}</code>.` : 'It needs no login.'}</p>
    ${places.map(([place, members]) => `<h3>${place}</h3>${renderParameters(members)}`).join('')}
    ${body ? `<h3>JSON body</h3>${renderFields(body)}` : ''}${answers.join('')}</div></details>`
}

function renderParameters(parameters: Parameter[]): string {
  return renderFields({
    properties: Object.fromEntries(
      parameters.map(({ name, description, schema }) => [name, { ...schema, description }]),
    ),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  })
}
