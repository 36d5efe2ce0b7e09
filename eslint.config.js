import { builtinModules } from 'node:module'
import path from 'node:path'
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

const FRONT = ['source', 'lexer', 'compiler/syntax', 'compiler/check']

/** What each part of src/ may import besides itself and `portable`. The longest match decides; parts not listed may import any. */
const LAYERS = {
  portable: [],
  source: [],
  lexer: ['source'],
  'compiler/syntax': ['source', 'lexer'],
  'compiler/format': ['source', 'lexer', 'compiler/syntax'],
  'compiler/check': ['source', 'lexer', 'compiler/syntax'],
  'compiler/lower': [...FRONT, 'compiler/ir'],
  'compiler/ir': [],
  'compiler/optimize': ['compiler/ir'],
  'compiler/backends/bytecode': ['compiler/ir', 'bytecode'],
  'compiler/backends/cpp': ['compiler/ir'],
  compiler: ['source', 'lexer', 'bytecode', 'files/disk'],
  bytecode: [],
  files: [],
  'files/disk': [],
  toolchain: ['compiler/ir', 'compiler/backends/cpp', 'files', 'files/disk'],
  link: ['bytecode', 'vm', 'toolchain', 'compiler/backends/cpp', 'files'],
  vm: ['bytecode'],
  profile: ['source', 'bytecode', 'vm'],
}

const inSource = (file) =>
  path
    .relative(path.join(import.meta.dirname, 'src'), file)
    .split(path.sep)
    .join('/')

const layerOf = (file) =>
  Object.keys(LAYERS)
    .filter((layer) => file.startsWith(`${layer}/`) || file === `${layer}.js`)
    .sort((a, b) => b.length - a.length)[0]

const layers = {
  meta: { type: 'problem', messages: { crossed: 'src/{{layer}} may not import src/{{target}}' } },
  create(context) {
    const layer = layerOf(inSource(context.filename))
    if (!layer) return {}
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return
      const target = inSource(path.resolve(path.dirname(context.filename), source.value))
      const allowed =
        [layer, 'portable'].some((folder) => target.startsWith(`${folder}/`)) || LAYERS[layer].includes(layerOf(target))
      if (!allowed) context.report({ node: source, messageId: 'crossed', data: { layer, target } })
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    }
  },
}

/** What also runs in a browser. */
const PORTABLE = ['portable', 'source', 'lexer', 'compiler', 'bytecode', 'vm', 'embed', 'lsp/language'].map(
  (part) => `src/${part}/**/*.ts`,
)

/** The adapters for Node among it, and what runs only during the build. */
const FOR_NODE = [
  'src/compiler/lower/memory/statics.ts',
  'src/vm/node-*.ts',
  'src/embed/platform.ts',
  'src/embed/folder.ts',
  'src/**/*.baked.ts',
]

const NOT_PORTABLE = 'This code also runs in a browser. Use src/portable, or ask the host.'
const NODE_GLOBALS = Object.keys(globals.node).filter((name) => !(name in globals['shared-node-browser']))

const UNUSED = { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true }

export default [
  { ignores: ['build', 'dist', '.tap', 'editors/**/dist', 'playground/dist'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-unused-vars': ['error', UNUSED],
      'no-var': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
    },
  },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  {
    files: ['src/**/*.ts'],
    plugins: { architecture: { rules: { layers } } },
    rules: {
      'architecture/layers': 'error',
      '@typescript-eslint/no-unused-vars': ['error', UNUSED],
      'prefer-const': ['error', { destructuring: 'all' }],
    },
  },
  {
    files: [...PORTABLE, 'src/**/*.browser.ts'],
    ignores: FOR_NODE,
    rules: {
      'no-restricted-globals': ['error', ...NODE_GLOBALS.map((name) => ({ name, message: NOT_PORTABLE }))],
      'no-restricted-imports': [
        'error',
        {
          paths: builtinModules.map((name) => ({ name, message: NOT_PORTABLE })),
          patterns: [{ regex: '^node:|/node-[^/]+$|/folder\\.js$', message: NOT_PORTABLE }],
        },
      ],
    },
  },
]
