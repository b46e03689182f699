import { z } from 'zod'
import { Service, Settings } from './schema.ts'
import { editorShapes } from './values.ts'

/** The JSON Schema for editors. It has each layout of the file, and the plain spelling of each key. */
export function configJsonSchema(): object {
  const services = z.union([
    Settings.shape.services.unwrap(),
    z.array(Service.extend({ name: z.string() })),
  ])
  const { $schema, properties = {} } = z.toJSONSchema(Settings.extend({ services }), {
    target: 'draft-7',
    io: 'input',
    override({ zodSchema, jsonSchema }) {
      const shape = editorShapes.get(zodSchema)
      if (!shape) return
      const plain = { ...jsonSchema }
      for (const key of Object.keys(plain)) Reflect.deleteProperty(jsonSchema, key)
      Object.assign(jsonSchema, shape(plain))
    },
  })
  const keys = Object.fromEntries(
    Object.keys(properties).map((key) => [key, { $ref: `#/definitions/${key}` }]),
  )
  const table = (properties: object) => ({
    type: 'object',
    properties,
    additionalProperties: false,
  })
  return {
    $schema,
    title: 'colony.toml',
    ...table({ colony: table(keys), ...keys }),
    definitions: properties,
  }
}
