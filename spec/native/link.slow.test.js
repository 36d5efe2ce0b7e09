// C libraries on every engine, and the examples that use real ones.
import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import t from 'tap'
import { ROOT } from '../support/command.js'
import { needing } from '../support/tools.js'
import { assertCallsC, C_FILES } from './c-programs.js'
import { fixtures, printed, SILENT_SUCCESS, workspace } from './support.js'

const STORY = 'the cat sat on the mat. '.repeat(500)

const space = workspace({ ...fixtures(...C_FILES), 'story.txt': STORY })

t.test('on the VM, from a C source and through a bytecode file', needing('g++'), async (t) => {
  const runWith = (options, ending) => (name, words) =>
    space.xxvm(['run', ...options, '--link', 'crossing.c', name + ending, ...words])
  for (const name of ['crossing', 'callbacks']) t.same(space.xxvm(['compile', `${name}.xx`]), SILENT_SUCCESS)
  assertCallsC(t, runWith(['--jit=always'], '.xxb'), ['fault', 'throw', 'deep'])
  assertCallsC(t, runWith(['--jit=off', '--no-optimize'], '.xx'))
})

for (const options of [[], ['--sanitize', '--debug']]) {
  t.test(`natively ${options.join(' ')}`, needing('g++'), async (t) => {
    for (const name of ['crossing', 'callbacks'])
      t.same(space.build([`${name}.xx`, '--link', 'crossing.c', ...options]), SILENT_SUCCESS)
    assertCallsC(
      t,
      (name, words) => space.run(`./${name}`, words),
      options.length > 0 ? ['fault', 'resize'] : undefined,
    )
  })
}

t.test('the C++ of calls into C has no warning', needing('g++', 'clang++'), async (t) => {
  for (const [name, cxx] of [
    ['crossing', 'g++'],
    ['callbacks', 'clang++'],
  ]) {
    t.same(space.build([`${name}.xx`, '--emit-cpp', name.toUpperCase()]), SILENT_SUCCESS)
    t.same(
      space.run(cxx, ['-std=c++17', '-O2', '-Wall', '-Wextra', '-fsyntax-only', `${name.toUpperCase()}/${name}.cpp`]),
      SILENT_SUCCESS,
    )
  }
})

t.test("in a library, C's lock is given back before an error is", needing('gcc', 'g++'), async (t) => {
  space.write(
    'jobs.xx',
    `extern int locked(proc<int()> job)
extern int elsewhere(proc<int()> job)
#export int divide(int by) { return locked(() => 12 / by) }
#export int delegate() { return elsewhere(() => 1) }
`,
  )
  space.write(
    'jobs-host.c',
    `#include <pthread.h>
#include <stdio.h>
#include "jobs.h"
static int holders;
int locked(int (*job)(void)) { holders++; int result = job(); holders--; return result; }
static void* work(void* job) { return (void*)(long)((int (*)(void))job)(); }
int elsewhere(int (*job)(void)) { pthread_t thread; pthread_create(&thread, 0, work, job); return pthread_join(thread, 0); }
int main(void) {
  int32_t result = 0;
  jobs_divide(0, &result), printf("%d %s\\n", holders, jobs_last_error());
  jobs_delegate(&result), puts(jobs_last_error());
  jobs_divide(4, &result), printf("%d\\n", result);
}
`,
  )
  t.same(space.build(['jobs.xx', '--lib']), SILENT_SUCCESS)
  t.same(space.run('gcc', ['jobs-host.c', 'libjobs.a', '-lm', '-pthread', '-o', 'jobs-host']), SILENT_SUCCESS)
  const lines = [
    '0 jobs.xx:3: runtime error: division by zero: the divisor is 0',
    'jobs.xx:4: runtime error: dangling pointer: C called a callback from another thread',
    '3',
  ]
  t.same(space.run('./jobs-host'), printed(`${lines.join('\n')}\n`))
})

function needingHeader(name) {
  const isThere = space.run('g++', ['-fsyntax-only', '-x', 'c', '-'], { input: `#include <${name}>` }).status === 0
  return isThere || process.env.CI ? {} : { skip: `needs g++ and ${name}` }
}

/** The ways to run an example with some words: on the VM, and built. */
function enginesFor(t, example, library) {
  const file = path.join(ROOT, 'examples', example)
  t.same(space.build([file, '--link', library, '-o', 'example']), SILENT_SUCCESS)
  return [
    (...words) => space.xxvm(['run', '--link', library, file, ...words]),
    (...words) => space.run('./example', words),
  ]
}

t.test('the zlib example compresses', needingHeader('zlib.h'), async (t) => {
  const [onVm, natively] = enginesFor(t, 'zlib/pack.xx', 'z').map((run) => {
    const result = run('story.txt', '--output', 'story.z')
    const packed = fs.readFileSync(space.pathOf('story.z'))
    fs.rmSync(space.pathOf('story.z'))
    // A gzip file ends with the CRC and the size.
    const crc = zlib.gzipSync(STORY).subarray(-8).readUInt32LE(0)
    t.same(result, printed(`12000 bytes, ${packed.length} packed, CRC ${crc}\n`))
    t.equal(zlib.inflateSync(packed).toString(), STORY)
    t.same(run('story.txt', '--level', '99'), { status: 1, stdout: '', stderr: 'zlib: stream error\n' })
    return packed
  })
  t.same(onVm, natively, "the VM calls the system's zlib, and not Node's")
})

t.test('the SQLite example binds its parameters', needingHeader('sqlite3.h'), async (t) => {
  for (const run of enginesFor(t, 'sqlite/books.xx', 'sqlite3')) {
    t.same(run('--before', '1850'), printed("1726 Gulliver's Travels\n1791 紅樓夢\n1815 Emma\n"))
    t.same(run('--containing', "'"), printed("1726 Gulliver's Travels\n"))
  }
})
