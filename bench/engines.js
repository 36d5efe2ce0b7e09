// The engines that are compared, and how each turns a source file into a command.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { execute, scratchPath } from './measure.js'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))
export const CXX = process.env.CXX || ['g++', 'clang++'].find((name) => versionOf(name, '--version')) || 'g++'

const { bin } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'))

export const xxvm = (...args) => [process.execPath, path.join(ROOT, bin.xxvm), ...args]

/** The first line that a tool prints about itself, or undefined if it is not installed. */
function versionOf(command, flag) {
  const { status, stdout, stderr } = spawnSync(command, [flag], { encoding: 'utf8' })
  return status === 0 ? (stdout + stderr).split(/\n| +(?:-- )?Copyright/)[0] : undefined
}

function compiled(id, commandFor) {
  return (source) => {
    const binary = scratchPath(`${path.parse(source).name}-${id}`)
    if (!fs.existsSync(binary)) execute(commandFor(source, binary))
    return [binary]
  }
}

/** One untimed run fills the cache of programs, and the next V8's cache of the code that loads them. */
function cached(source) {
  const command = ['env', `XDG_CACHE_HOME=${scratchPath('cache')}`, ...xxvm('run', source)]
  for (let run = 0; run < 2; run++) execute([...command, '--help'])
  return command
}

const compiler = { version: () => versionOf(CXX, '--version'), install: 'apt install g++' }

const interpreter = (command, flag, install) => ({
  version: () => versionOf(command, flag),
  install,
  prepare: (source) => [command, source],
})

const onNode = (prepare) => ({ version: () => `Node ${process.version}`, isOnNode: true, prepare })

export const ENGINES = [
  { id: 'run', title: 'xxvm run, first', extension: 'xx', ...onNode((source) => xxvm('run', source)) },
  { id: 'cached', title: 'xxvm run, cached', extension: 'xx', ...onNode(cached) },
  {
    id: 'interpreter',
    title: 'xxvm --jit=off',
    extension: 'xx',
    ...onNode((source) => xxvm('run', '--jit=off', source)),
  },
  {
    id: 'native',
    title: 'xxvm native',
    extension: 'xx',
    ...compiler,
    prepare: compiled('native', (source, binary) => xxvm('build', source, '-o', binary)),
  },
  { id: 'lua', title: 'Lua 5.4', extension: 'lua', ...interpreter('lua5.4', '-v', 'apt install lua5.4') },
  { id: 'luajit', title: 'LuaJIT', extension: 'lua', ...interpreter('luajit', '-v', 'apt install luajit') },
  {
    id: 'cpp',
    title: 'C++',
    extension: 'cpp',
    ...compiler,
    // Fused multiply-adds would change the last digits of the output.
    prepare: compiled('cpp', (source, binary) => [CXX, '-std=c++17', '-O2', '-ffp-contract=off', source, '-o', binary]),
  },
  { id: 'node', title: 'JavaScript', extension: 'js', ...onNode((source) => [process.execPath, source]) },
  { id: 'python', title: 'Python', extension: 'py', ...interpreter('python3', '--version', 'apt install python3') },
  { id: 'ruby', title: 'Ruby', extension: 'rb', ...interpreter('ruby', '--version', 'apt install ruby') },
]

export const findEngine = (id) => ENGINES.find((engine) => engine.id === id)

export const isOwn = (id) => findEngine(id).extension === 'xx'

export const sourceOf = (engine, name) => path.join(ROOT, 'bench', `${name}.${engine.extension}`)

/** The engines whose language has the program `name`, a path below bench/ with no extension. */
export const enginesFor = (engines, name) => engines.filter((engine) => fs.existsSync(sourceOf(engine, name)))
