import { nameIn, type Schema } from '#proto/openapi/schemas'

export const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)

export const prose = (text: string): string => escape(text).replace(/`(.+?)`/g, '<code>$1</code>')

/** A schema's type, and under it the fields of each object in it that has no name of its own. */
export const renderSchema = (schema: Schema): string =>
  (schema.properties ? '' : `<p class="type">${typeOf(schema)}</p>`) + renderFields(schema)

export function renderFields(schema: Schema): string {
  const { properties, required = [], items, anyOf, oneOf } = schema
  if (!properties) return (items ? [items] : (anyOf ?? oneOf ?? [])).map(renderFields).join('')
  const rows = Object.entries(properties).map(([name, field]) => {
    const notes = [
      required.includes(name) ? '' : 'Optional.',
      prose(field.description ?? ''),
      'default' in field ? `Default: <code>${literal(field.default)}</code>` : '',
    ]
    return `<dt><code>${escape(name)}</code></dt><dd><span class="type">${typeOf(field)}</span>
      ${notes.join(' ')}${renderFields(field)}</dd>`
  })
  return rows.length > 0 ? `<dl>${rows.join('')}</dl>` : ''
}

function typeOf(schema: Schema): string {
  const { $ref, items, type = 'any', anyOf, oneOf } = schema
  if ($ref) return `<a href="#type-${nameIn($ref)}">${nameIn($ref)}</a>`
  if (items) return `list of ${typeOf(items)}`
  if ('const' in schema) return literal(schema.const)
  const options = (anyOf ?? oneOf)?.map(typeOf) ?? schema.enum?.map(literal) ?? [type].flat()
  return [...new Set(options)].join(' | ')
}

const literal = (value: unknown) => escape(JSON.stringify(value))
