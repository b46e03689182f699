import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

/** What a program that depends on the package `colony` may use. */
export interface ExportsShape {
  /** The entry points, commands and published files of package.json. */
  manifest: string[]
  /** By name, with a class's static members. */
  values: Record<string, string[]>
  /** By name, with an object's members or a union's literals. */
  types: Record<string, string[]>
}

interface Manifest {
  exports: Record<string, string | Record<string, string>>
  bin: Record<string, string>
  files: string[]
}

export async function describeExports(root: string): Promise<ExportsShape> {
  const entry = join(root, 'proto/src/sdk.ts')
  // The compiler also lists the values that `export type *` passes on, which are absent at run time.
  const atRunTime = Object.keys((await import(entry)) as object)
  const { checker, exported } = compile(entry)
  const shape: ExportsShape = { manifest: describeManifest(root), values: {}, types: {} }
  for (const it of exported.toSorted((a, b) => a.name.localeCompare(b.name, 'en'))) {
    const symbol = it.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(it) : it
    const [isValue, isType] = [atRunTime.includes(it.name), symbol.flags & ts.SymbolFlags.Type]
    if (isValue) shape.values[it.name] = membersOf(checker.getTypeOfSymbol(symbol), root)
    if (isType) shape.types[it.name] = membersOf(checker.getDeclaredTypeOfSymbol(symbol), root)
    else if (!isValue) shape.types[`typeof ${it.name}`] = []
  }
  return shape
}

/** What a program that was written for `released` would miss in `current`. */
export function exportBreaks(released: ExportsShape, current: ExportsShape): string[] {
  const lost = released.manifest.filter((entry) => !current.manifest.includes(entry))
  return [
    ...lost.map((entry) => `package.json lost ${entry}`),
    ...nameBreaks('value', released.values, (name) => current.values[name]),
    ...nameBreaks('type', released.types, (name) => current.types[name] ?? asValue(name, current)),
  ]
}

/** `typeof X` still works when X has become a value that can be imported. */
const asValue = (name: string, { values }: ExportsShape) =>
  name.startsWith('typeof ') ? values[name.slice('typeof '.length)] : undefined

function nameBreaks(
  kind: string,
  released: Record<string, string[]>,
  find: (name: string) => string[] | undefined,
): string[] {
  return Object.entries(released).flatMap(([name, members]) => {
    const now = find(name)
    if (!now) return `the ${kind} ${name} is gone`
    return members.filter((it) => !now.includes(it)).map((it) => `the ${kind} ${name} lost ${it}`)
  })
}

function describeManifest(root: string): string[] {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest
  return [
    ...Object.entries(manifest.exports).flatMap(([path, target]) =>
      Object.entries(typeof target === 'string' ? { default: target } : target).map(
        ([condition, file]) => `the export ${path} (${condition}) of ${file}`,
      ),
    ),
    ...Object.keys(manifest.bin).map((name) => `the command ${name}`),
    ...manifest.files.filter((path) => !path.startsWith('!')).map((path) => `the file ${path}`),
  ]
}

function compile(entry: string) {
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.esnext.d.ts'],
    types: [],
    strict: true,
  })
  const checker = program.getTypeChecker()
  const file = program.getSourceFile(entry)
  const module = file && checker.getSymbolAtLocation(file)
  if (!module) throw new Error(`${entry} exports nothing.`)
  return { checker, exported: checker.getExportsOfModule(module) }
}

function membersOf(type: ts.Type, root: string): string[] {
  const members = (type.isUnion() ? type.types : [type]).flatMap((option) =>
    option.isStringLiteral()
      ? JSON.stringify(option.value)
      : option
          .getProperties()
          .filter((it) => isPublic(it, root))
          .map(({ name }) => name),
  )
  return [...new Set(members)].sort()
}

/** The build leaves `@internal` members out, and those of `Array` or `Error` are not ours. */
function isPublic(member: ts.Symbol, root: string): boolean {
  if (/^(#|__@|prototype$)/.test(member.name)) return false
  if (member.getJsDocTags().some(({ name }) => name === 'internal')) return false
  const files = member.declarations?.map((it) => it.getSourceFile().fileName) ?? []
  return files.every((file) => file.startsWith(join(root, 'proto/')))
}
