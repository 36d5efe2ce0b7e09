// Processes, the terminal and the newer operations on files are a script's only by its host's grant.
import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { compile } from '../../build/index.js'
import { scratchFolder } from '../support/scratch.js'

const program = compile(`
  string attempt(string what, string path := "") {
      try {
          switch what {
              case "run": return Process.run("/bin/sh", {"-c", "printf %s \\"$SEEN$HOME\\""}).output
              case "rename": File.rename(from: "a.txt", to: path)
              case "copy": File.copy(from: path, to: "copied.txt")
              case "replace": File.write(path, "new", atomic: true)
              case "removeAll": File.removeAll(path)
              case "size": return "\\(File.size(path))"
              case "scratch": return File.temporaryDirectory()
              default: return "\\(Console.isTerminal()) \\(Console.readKey()) \\(Console.readKey())"
          }
          return "done"
      } catch IOError error {
          return error.message
      }
  }`)

const attempt = (options, ...values) => program.instantiate(options).call('attempt', values)

t.test('processes and the terminal', async (t) => {
  t.equal(attempt({ files: true }, 'run'), 'cannot run "/bin/sh": the host has not granted access to processes')
  t.equal(attempt({ processes: true, env: { SEEN: 'only this' } }, 'run'), 'only this')
  t.equal(attempt({ stdin: 'k' }, 'keys'), 'false k null')
})

t.test('files', async (t) => {
  const outer = fs.realpathSync(scratchFolder({ 'secret.txt': 'old', 'inner/a.txt': 'a' }))
  const folder = path.join(outer, 'inner')
  for (const what of ['rename', 'copy', 'replace', 'removeAll', 'size']) {
    t.match(attempt({}, what, 'a.txt'), /not granted/, `${what} with no grant`)
    t.match(attempt({ files: { folder } }, what, '../secret.txt'), /permission denied/, `${what} outside the folder`)
  }
  for (const what of ['rename', 'replace', 'removeAll', 'scratch']) {
    t.match(attempt({ files: { folder, readOnly: true } }, what, 'a.txt'), /permission denied/, `${what} if read-only`)
  }
  t.equal(attempt({ files: { folder } }, 'replace', 'a.txt'), 'done')
  t.equal(path.dirname(attempt({ files: { folder } }, 'scratch')), folder)
  const contents = ['secret.txt', 'inner/a.txt'].map((name) => fs.readFileSync(path.join(outer, name), 'utf8'))
  t.same(contents, ['old', 'new'])
})
