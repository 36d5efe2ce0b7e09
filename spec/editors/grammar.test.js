import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import t from 'tap'
import oniguruma from 'vscode-oniguruma'
import textmate from 'vscode-textmate'
import { BUILT_IN_TYPE_NAMES, KEYWORDS } from '../../build/lexer/tokens.js'
import { ROOT } from '../support/command.js'
import { sourcesIn } from '../syntax/sources.js'

const read = (name) => JSON.parse(fs.readFileSync(path.join(ROOT, 'editors/vscode', name), 'utf8'))
const [contributed] = read('package.json').contributes.grammars

await oniguruma.loadWASM(fs.readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')))
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => read(contributed.path),
})
const grammar = await registry.loadGrammar(contributed.scopeName)

function highlight(text) {
  let state = textmate.INITIAL
  const pieces = text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state)
    state = ruleStack
    return tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scope: scopes.at(-1),
    }))
  })
  return { pieces, depth: state.depth }
}

const scopeOf = (code, word) =>
  highlight(code)
    .pieces.findLast(({ text }) => text.includes(word))
    ?.scope.replace(/\.xiexie$/, '')

for (const [code, word, scope] of [
  ['draw(1, width: 2)', 'width', 'variable.parameter.label'],
  ['draw(\n    class: 2,\n)', 'class', 'variable.parameter.label'],
  ['draw(ok ? left : right)', 'left', 'variable.other'],
  ['run(proc() {\n    switch x {\n        default: f()\n    }\n})', 'default', 'keyword.control'],
  ['draw(1)', 'draw', 'entity.name.function'],
  ['ticket.valid', 'valid', 'variable.other.member'],
  ['class 形状 : Base {}', '形状', 'entity.name.type'],
  ['void f(named int größe)', 'named', 'storage.modifier'],
  ['int named := 1', 'named', 'variable.other'],
  ['void f(int from as source)', 'as', 'keyword.other'],
  ['p with (x: 1)', 'with', 'keyword.other'],
  ['    init(int x) {}', 'init', 'keyword.other'],
  ['V operator+(V other)', 'operator', 'keyword.other'],
  ['#unroll for i : 1..30 {}', '#unroll', 'storage.modifier.attribute'],
  ['for i : 1..30 {}', '30', 'constant.numeric'],
  ['for i : 1..30 {}', '..', 'keyword.operator'],
  ['x := 0xFF_FF + 1.5e-3', '1.5e-3', 'constant.numeric'],
  ['x := 1', ':=', 'keyword.operator.assignment'],
  ['a && b', '&&', 'invalid.illegal.operator'],
  ['"a \\(f("b") + count) tail"', 'count', 'variable.other'],
  ['"a \\(f("b") + count) tail"', 'tail', 'string.quoted.double'],
  ['"\\u00e9"', '\\u00e9', 'constant.character.escape'],
  ['"\\q"', '\\q', 'invalid.illegal.escape'],
  ['"unfinished\nnext', 'next', 'variable.other'],
  [`'"' + after`, 'after', 'variable.other'],
  ['/* a /* b */ still\n*/ code', 'still', 'comment.block'],
  ['/* a /* b */ still\n*/ code', 'code', 'variable.other'],
  ['/// Says what.', 'Says', 'comment.line.documentation'],
  ['#!/usr/bin/env xxvm', 'xxvm', 'comment.line.shebang'],
]) {
  t.equal(scopeOf(code, word), scope, `${word} in ${JSON.stringify(code)}`)
}

const isPlain = (word) => !/^(keyword|storage|constant\.language|variable\.language)/.test(scopeOf(word, word))
t.same([...KEYWORDS, ...BUILT_IN_TYPE_NAMES].filter(isPlain), [], 'the grammar knows every word that the lexer does')

const isMisread = ({ text }) => {
  const { pieces, depth } = highlight(text)
  return depth !== 1 || pieces.some(({ scope }) => scope.startsWith('invalid'))
}
t.same(sourcesIn('bench', 'examples').filter(isMisread), [], 'real programs have nothing marked invalid or left open')
