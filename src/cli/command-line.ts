/** The commands, their flags and their help. */
import { Command, InvalidArgumentError, Option } from 'commander'
import { buildProgram } from './commands/build.js'
import { checkFiles } from './commands/check.js'
import { compileFile } from './commands/compile.js'
import { disassembleFile } from './commands/dis.js'
import { denyWarnings } from './compiling.js'
import { readInput } from './input.js'
import { foreignsFor, LINK_ON_VM } from './linking.js'
import { loadProgram } from './loading.js'
import { DENY_WARNINGS, readCount, RUN_OPTIONS, type RunOption } from './run-options.js'
import { runProgram } from './running.js'
import { writeError, writeOutput } from './terminal.js'

/** Set by the build. */
declare const VERSION: string

const EPILOGUE = `
'xxvm file.xx [arguments...]' is short for 'xxvm run', so a script can start with '#!/usr/bin/env xxvm'.

Exit status:
  64  wrong command line
  65  compile error, or a damaged bytecode file
  66  input not found or unreadable
  69  no working C++ compiler
  70  run-time error
  73  an output cannot be written`

const SOURCE = 'a .xx file, or - for standard input'
const SOURCE_OR_BYTECODE = 'a .xx or .xxb file, or - for standard input'
const SOURCES = '.xx files, folders to search for them, or - for standard input'

function optionOf({ flag, description, value }: Omit<RunOption, 'key'>): Option {
  if (!value) return new Option(flag, description)
  return new Option(`${flag} <${value.name}>`, description).argParser((text) => {
    const read = value.read(text)
    if (read === undefined) throw new InvalidArgumentError(`Expected ${value.expects}.`)
    return read
  })
}

function addRunOptions(command: Command, keys: readonly RunOption['key'][]): void {
  for (const option of RUN_OPTIONS) if (keys.includes(option.key)) command.addOption(optionOf(option))
}

const collect = (input: string, earlier: string[] = []): string[] => [...earlier, input]

/** A command whose words after the file go to the program untouched. */
function runningCommand(parent: Command, name: string, keys: readonly RunOption['key'][]): Command {
  const command = parent
    .command(name)
    .argument('<file>', SOURCE_OR_BYTECODE)
    .argument('[arguments...]', "the program's own; xxvm's options go before the file")
    .passThroughOptions()
    .option('--link <input>', LINK_ON_VM, collect)
  addRunOptions(command, keys)
  return command
}

/** `finish` gets the exit status of the command that ran. `lsp` and `dap` give none: they end the process themselves. */
export function defineCommands(finish: (status: number) => void): Command {
  const xxvm = new Command('xxvm')
    .description('Runs XieXie programs on a VM, and builds them to native binaries.')
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: writeOutput,
      writeErr: writeError,
      outputError: (text, write) => write(`xxvm: ${text}`),
    })
    .showHelpAfterError("(see 'xxvm help' and 'xxvm help <command>')")
    .addHelpText('after', EPILOGUE)

  runningCommand(xxvm, 'run', ['jit', 'maxMemory', 'maxSteps', 'maxTime', 'leaks', 'optimize'])
    .description('run a program on the VM')
    .option('--watch', 'run again whenever the file or one that it imports changes')
    .action(async (file: string, words: string[], options) => {
      const line = { file, words, options }
      if (options.watch) return finish(await (await import('./commands/watch.js')).watch(line))
      const { program } = loadProgram(readInput(file), { optimize: options.optimize })
      finish(runProgram(program, line, { foreigns: await foreignsFor(program, options.link) }))
    })

  xxvm
    .command('check')
    .description('report errors and warnings, and run nothing')
    .argument('<files...>', SOURCES)
    .option('--json', 'print them on standard output, as one JSON array')
    .action((files, options) => finish(checkFiles(files, options)))

  const test = xxvm
    .command('test')
    .description('run the #test procedures, each in a fresh instance')
    .argument('[paths...]', '.xx files, or folders to search for them (default: the current folder)')
    .option('--filter <text>', 'run only the tests that have this in their names')
    .option('--native', 'build them with the C++ compiler, in place of running them on the VM')
    .option('--link <input>', 'with --native, as for build (repeatable)', collect)
    .option('--tap', 'write the results as TAP')
    .action(async (paths, options) => finish(await (await import('./commands/test.js')).testFiles(paths, options)))
  addRunOptions(test, ['jit', 'maxMemory', 'maxSteps', 'maxTime'])

  xxvm
    .command('compile')
    .description('write a bytecode file, which runs without the source')
    .argument('<file>', SOURCE)
    .option('-o, --output <file>', "the file to write (default: the source's name with .xxb)")
    .option('--exports', 'keep the public procedures callable through the embedding API')
    .option('--no-optimize', 'skip the optimiser')
    .action((file, options) => finish(compileFile(file, options)))

  xxvm
    .command('dis')
    .description("show a program's bytecode, with each call's map from labels to slots")
    .argument('<file>', SOURCE_OR_BYTECODE)
    .option('--ir', 'show the intermediate representation instead')
    .option('--no-optimize', 'skip the optimiser')
    .action((file, options) => finish(disassembleFile(file, options)))

  xxvm
    .command('build')
    .description('build a native binary or library, through C++')
    .argument('<file>', SOURCE)
    .option('-o, --output <file>', "the file to write (default: the source's name without .xx, or libNAME.a)")
    .option('--emit-cpp <dir>', 'write a C++ project with a CMakeLists.txt; without -o, build nothing')
    .option('--target <triple>', 'cross-compile, such as for aarch64-linux-gnu, x86_64-w64-mingw32 or arm-none-eabi')
    .option('--board <name>', 'make a whole image for a board with no operating system: mps2-an385')
    .option('--cxx <compiler>', 'the C++ compiler (default: $CXX, g++ or clang++)')
    .option('--lib', 'make a static library and a header for the #export procedures')
    .option(
      '--link <input>',
      'link a C or C++ source, object or library, or pass -L, -I, -D or -pthread (repeatable)',
      collect,
    )
    .option('--debug', 'skip optimisation and keep lines and variables, for a debugger')
    .option('--sanitize', 'build with AddressSanitizer and UBSan')
    .action(async (file, options) => finish(await buildProgram(file, options)))

  runningCommand(xxvm, 'profile', ['maxMemory', 'maxSteps', 'maxTime'])
    .description('run a program, then show its hottest procedures, lines and call sites, and its copies')
    .addOption(
      optionOf({
        flag: '--top',
        description: 'how many rows each table has',
        value: { name: 'count', expects: 'a positive whole number', read: readCount },
      }),
    )
    .option('--cpuprofile <file>', 'also write a profile for Chrome DevTools and speedscope')
    .option('--flame <file>', 'also write a flame graph, as SVG')
    .action(async (file: string, words: string[], options) => {
      finish(await (await import('./commands/profile.js')).profileFile({ file, words, options }, options))
    })

  xxvm
    .command('fmt')
    .description('format source files in place')
    .argument('<files...>', SOURCES)
    .option('--check', 'change nothing; list the files that are not formatted, and exit 1 if there are any')
    .action(async (files, options) => finish((await import('./commands/fmt.js')).formatFiles(files, options)))

  xxvm
    .command('lsp')
    .description('serve the Language Server Protocol on standard input and output')
    // Editors pass these of their own accord.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async () => (await import('../lsp/index.js')).startServer())

  xxvm
    .command('dap')
    .description('debug programs, by the Debug Adapter Protocol on standard input and output')
    .action(async () => (await import('../dap/index.js')).startAdapter())

  for (const command of xxvm.commands)
    if (!['fmt', 'lsp', 'dap'].includes(command.name())) command.addOption(optionOf(DENY_WARNINGS))
  return xxvm.hook('preAction', (_, command) => void (command.opts().denyWarnings && denyWarnings()))
}
