/** The compiler's flags for generated code, shared by `xxvm build` and the CMake project. */
import type { Target } from './target.js'

/** Without these a program could mean something else than on the VM. The runtime's header says why. */
export const EXACTNESS_FLAGS = [
  '-ffp-contract=off',
  '-fno-finite-loops',
  '-fno-optimize-sibling-calls',
  '-DXX_FLAGS_GIVEN',
]

/** 32-bit x86 would otherwise keep floats with extra digits. */
export const X86_FLAGS = ['-msse2', '-mfpmath=sse']

/** A program can see neither `errno` nor floating-point flags. Unless asked, g++ vectorises almost no loop at `-O2`. */
export const SPEED_FLAGS = ['-fno-math-errno', '-fno-trapping-math', '-fno-rtti', '-ftree-vectorize']

/** A program throws no C++ exception. Only a library has anything to clean up when an extern's passes through it. */
export const NO_EXCEPTIONS = '-fno-exceptions'

/** The first is also for the linker. */
export const SANITIZER_FLAGS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer']

/** With a section for each function and global, the linker can leave out those that nothing uses. */
export const FREESTANDING_FLAGS = ['-ffunction-sections', '-fdata-sections', '-fno-asynchronous-unwind-tables']

/** The image has its own start-up code, and takes only routines such as `memcpy` and `sqrt` from the small C library. */
export const BOARD_LINK_FLAGS = ['--specs=nano.specs', '-nostartfiles', '-nodefaultlibs', '-Wl,--gc-sections']
export const BOARD_LIBRARIES = ['-lm', '-lc', '-lgcc']

/** `given` are the user's own words for the compiler. */
export function processorFlags({ triple, processor, board }: Target, given: string[]): string[] {
  if (processor === 'x86') return X86_FLAGS
  if (given.some((word) => /^-m(cpu|arch)=/.test(word))) return []
  // GCC's own choice would be code that no Cortex-M runs. This runs on them all.
  return board?.flags ?? (triple === 'arm-none-eabi' ? ['-mcpu=cortex-m0', '-mthumb'] : [])
}
