// Installs the package as its users do. The work is on a copy, because packing rebuilds dist/ under the other tests.
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { execute, ROOT } from '../support/command.js'
import { scratchFolder } from '../support/scratch.js'
import { needing } from '../support/tools.js'

/** For `xxvm run --link` alone. */
const OPTIONAL = ['koffi', '@koromix']

const USER_FILES = {
  'package.json': '{ "private": true }',
  'hello.xx': 'void greet(string name, named string end := "!") { print("Hello, \\(name)\\(end)") }\ngreet("you")\n',
  'host.mjs': `import { compileFile } from 'xxvm'
    compileFile('hello.xx').instantiate().call('greet', { end: '?', name: 'host' })`,
  'host.cjs': `require('xxvm').compile('print(6 * 7)').run()`,
  'host.mts': `import { compile, RuntimeError, type Diagnostic, type Instance } from 'xxvm'
    const program = compile('extern int half(int n)', { path: 'a.xx' })
    const script: Instance = program.instantiate({ externs: { half: (n: number) => n / 2 }, stdout: (text) => text.length })
    script.call('draw', [1n, [{ x: 1 }]], { width: 2 })
    export const warnings: readonly Diagnostic[] = program.warnings
    export const lineOf = (error: RuntimeError): number => error.callStack[0].line
    // @ts-expect-error: the declarations are not just 'any'
    program.run({ maxSteps: 'many' })`,
}

/** What `npm test` tells its scripts about this project must not reach an npm that works on another. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (/^npm_(package|lifecycle|config_local)/.test(name) ? [[name]] : [])),
  ),
  NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
  XXVM_NO_CACHE: undefined,
  XDG_CACHE_HOME: scratchFolder(),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
}

function succeed(cwd, file, ...args) {
  const { status, stdout, stderr } = execute(file, args, { cwd, env })
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`)
  return stdout
}

function copyOfProject() {
  const copy = scratchFolder()
  const made = ['node_modules', 'build', 'dist', '.git', '.tap'].map((name) => path.join(ROOT, name))
  fs.cpSync(ROOT, copy, { recursive: true, filter: (source) => !made.includes(source) })
  return copy
}

function installAndUse(t, source) {
  const user = scratchFolder(USER_FILES)
  succeed(user, 'npm', 'install', source)
  t.same(
    fs
      .readdirSync(path.join(user, 'node_modules'))
      .filter((name) => !OPTIONAL.includes(name))
      .sort(),
    ['.bin', '.package-lock.json', 'xxvm'],
    'it needs no other package',
  )
  t.equal(succeed(user, 'npx', '--no', 'xxvm', 'run', 'hello.xx'), 'Hello, you!\n', 'npx xxvm run')
  succeed(user, 'npx', '--no', 'xxvm', 'build', 'hello.xx')
  t.equal(succeed(user, path.join(user, 'hello')), 'Hello, you!\n', 'npx xxvm build')
  t.equal(succeed(user, process.execPath, 'host.mjs'), 'Hello, you!\nHello, host?\n', 'import')
  t.equal(succeed(user, process.execPath, 'host.cjs'), '42\n', 'require')
  t.ok(fs.existsSync(path.join(user, 'node_modules/xxvm/dist/index.d.cts')), 'declarations')
  return user
}

t.test('from a tarball', needing('g++'), async (t) => {
  const copy = copyOfProject()
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(copy, 'node_modules'))
  const [{ filename, files }] = JSON.parse(succeed(copy, 'npm', 'pack', '--json'))
  const names = files.map((file) => file.path)
  const others = names.filter((name) => !/^(dist\/|lib\/[\w/-]+\.xx$|README\.md$)/.test(name))
  t.same(others.sort(), ['LICENSE', 'package.json'], 'it ships only what it needs')

  const user = installAndUse(t, path.join(copy, filename))
  const licences = fs.readFileSync(path.join(user, 'node_modules/xxvm/dist/THIRD-PARTY-LICENCES.txt'), 'utf8')
  for (const library of ['commander', 'vscode-languageserver']) t.match(licences, `\n${library} `, library)
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2022']
  t.equal(
    succeed(user, process.execPath, path.join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'host.mts'),
    '',
    'tsc',
  )
})

t.test('from a git URL', needing('g++', 'git'), async (t) => {
  const copy = copyOfProject()
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgSign=false']
  succeed(copy, 'git', 'init', '--quiet')
  succeed(copy, 'git', 'add', '--all')
  succeed(copy, 'git', ...identity, 'commit', '--quiet', '--no-verify', '--message', 'Copy')
  installAndUse(t, `git+${pathToFileURL(copy)}`)
})

t.test("by the README's line, in a fresh clone", async (t) => {
  const [, line] = /`([^`]+)` puts `xxvm` on your path/.exec(fs.readFileSync(path.join(ROOT, 'README.md'), 'utf8'))
  const prefix = scratchFolder()
  succeed(copyOfProject(), 'env', `npm_config_prefix=${prefix}`, 'sh', '-c', line)
  t.equal(succeed(scratchFolder(USER_FILES), path.join(prefix, 'bin/xxvm'), 'hello.xx'), 'Hello, you!\n')
})

t.test('the lock file works with any registry', async (t) => {
  t.notMatch(fs.readFileSync(path.join(ROOT, 'package-lock.json'), 'utf8'), '"resolved"')
})
