import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join, relative } from 'node:path'
import ts from 'typescript'

/**
 * @typedef {object} Import
 * @property {string} target A file by its path from the root, or a module such as `node:fs` or `execa`.
 * @property {boolean} isFile
 * @property {boolean} isTypeOnly
 * @property {string[]} [names] What it takes from the target, unless it takes everything.
 * @property {string[]} [exportedAs] The names under which `export { … } from` passes them on.
 * @property {string} specifier
 * @property {number} offset Where the specifier starts in the text.
 */

const resolution = {
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  allowJs: true,
}
/** An editor keeps ESLint running while the files change. */
const maxAgeMs = 30_000

/** What each file under `root` imports, resolved as the compiler resolves it. */
export class ImportGraph {
  /** @type {Map<string, Import[]>} */
  #imports = new Map()
  #clearedAtMs = Date.now()
  #root

  /** @param {string} root */
  constructor(root) {
    this.#root = root
  }

  /**
   * Takes the text of the file that is being linted, which may not be saved yet.
   * @param {string} file
   * @param {string} text
   */
  update(file, text) {
    if (Date.now() - this.#clearedAtMs > maxAgeMs) {
      this.#imports.clear()
      this.#clearedAtMs = Date.now()
    }
    const imports = this.#parse(file, text)
    this.#imports.set(file, imports)
    return imports
  }

  /**
   * The shortest chain of imports that begins with `first` and ends at a goal.
   * @param {Import} first
   * @param {(target: string) => boolean} isGoal
   * @param {(link: Import) => Import[]} [narrow] The imports to follow in place of one.
   * @returns {string[] | undefined}
   */
  findChain(first, isGoal, narrow) {
    /** @type {Map<string, { isFile: boolean, importer?: string }>} */
    const reached = new Map()
    /** @type {(links: Import[], importer?: string) => void} */
    const add = (links, importer) => {
      for (const { target, isFile } of narrow ? links.flatMap(narrow) : links)
        if (!reached.has(target)) reached.set(target, { isFile, importer })
    }
    /** @type {(target?: string) => string[]} */
    const chainTo = (target) => (target ? [...chainTo(reached.get(target)?.importer), target] : [])
    add([first])
    for (const [target, { isFile }] of reached) {
      if (isGoal(target)) return chainTo(target)
      if (isFile) add(this.importsOf(target), target)
    }
    return undefined
  }

  /** @param {string} file */
  importsOf(file) {
    const imports =
      this.#imports.get(file) ?? this.#parse(file, readFileSync(join(this.#root, file), 'utf8'))
    this.#imports.set(file, imports)
    return imports
  }

  /**
   * @param {string} file
   * @param {string} text
   */
  #parse(file, text) {
    const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest)
    /** @type {Import[]} */
    const imports = []
    /** @param {ts.Node} node */
    const visit = (node) => {
      const [literal, isTypeOnly = false] = specifierIn(node)
      if (literal && ts.isStringLiteralLike(literal)) {
        const place = { specifier: literal.text, offset: literal.getStart(source) }
        imports.push({
          ...this.#resolve(literal.text, file),
          ...place,
          ...namesIn(node),
          isTypeOnly,
        })
      }
      ts.forEachChild(node, visit)
    }
    visit(source)
    return imports
  }

  /**
   * @param {string} specifier
   * @param {string} file
   */
  #resolve(specifier, file) {
    if (isBuiltin(specifier))
      return { target: specifier.replace(/^(node:)?/, 'node:'), isFile: false }
    const path = /^[.#/]/.test(specifier)
      ? ts.resolveModuleName(specifier, join(this.#root, file), resolution, ts.sys).resolvedModule
          ?.resolvedFileName
      : undefined
    return { target: path ? relative(this.#root, path) : specifier, isFile: path !== undefined }
  }
}

/**
 * @param {ts.Node} node
 * @returns {[specifier?: ts.Node, isTypeOnly?: boolean]}
 */
function specifierIn(node) {
  if (ts.isImportDeclaration(node))
    return [node.moduleSpecifier, node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword]
  if (ts.isExportDeclaration(node)) return [node.moduleSpecifier, node.isTypeOnly]
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
    return [node.argument.literal, true]
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return [node.arguments[0], false]
  return []
}

/**
 * @param {ts.Node} node
 * @returns {Pick<Import, 'names' | 'exportedAs'>}
 */
function namesIn(node) {
  const list = ts.isImportDeclaration(node)
    ? node.importClause?.namedBindings
    : ts.isExportDeclaration(node) && node.exportClause
  if (!list || !('elements' in list)) return {}
  const values = [...list.elements].filter(({ isTypeOnly }) => !isTypeOnly)
  return {
    names: values.map(({ name, propertyName }) => (propertyName ?? name).text),
    exportedAs: ts.isNamedExports(list) ? values.map(({ name }) => name.text) : undefined,
  }
}
