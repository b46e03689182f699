// CommonJS, because only `require` can put off loading a bundled package without making its callers
// asynchronous. Most files are read without this parser.

/**
 * The syntax tree of a TOML text, with positions. Throws on bad syntax.
 * @param {string} text
 */
module.exports = (text) => require('toml-eslint-parser').parseTOML(text, { tomlVersion: '1.1' })
