/** The compiler's flags for generated code, shared by `xxvm build` and the CMake project. */

/** Without these a program could mean something else than on the VM. The runtime's header says why. */
export const EXACTNESS_FLAGS = [
  '-ffp-contract=off',
  '-fno-finite-loops',
  '-fno-optimize-sibling-calls',
  '-DXX_FLAGS_GIVEN',
]

/** 32-bit x86 would otherwise keep floats with extra digits. */
export const X86_FLAGS = ['-msse2', '-mfpmath=sse']

/** A program can see neither `errno` nor floating-point flags, and throws no C++ exception. */
export const SPEED_FLAGS = ['-fno-math-errno', '-fno-trapping-math', '-fno-exceptions', '-fno-rtti']

/** The first is also for the linker. */
export const SANITIZER_FLAGS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-fno-omit-frame-pointer']
