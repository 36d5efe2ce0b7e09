/** What to install when there is no compiler for a target. It names only packages that exist. */
import type { Target } from './target.js'

const DEBIAN_LINUX_TARGETS = `aarch64-linux-gnu alpha-linux-gnu arm-linux-gnueabi arm-linux-gnueabihf hppa-linux-gnu
  i686-linux-gnu m68k-linux-gnu mips-linux-gnu mips64-linux-gnuabi64 mips64el-linux-gnuabi64 mipsel-linux-gnu
  powerpc-linux-gnu powerpc64-linux-gnu powerpc64le-linux-gnu riscv64-linux-gnu s390x-linux-gnu sh4-linux-gnu
  sparc64-linux-gnu x86_64-linux-gnu`.split(/\s+/)

const DEBIAN_PACKAGES = new Map([
  ...DEBIAN_LINUX_TARGETS.map((triple) => [triple, `g++-${triple.replace('_', '-')}`] as const),
  ['x86_64-w64-mingw32', 'g++-mingw-w64-x86-64'],
  ['i686-w64-mingw32', 'g++-mingw-w64-i686'],
  ['arm-none-eabi', 'gcc-arm-none-eabi libnewlib-arm-none-eabi'],
  ['riscv64-unknown-elf', 'gcc-riscv64-unknown-elf'],
])

/** The prefixes that GCC's programs may have for a target, which has many spellings. */
export function prefixesOf({ triple, processor, system }: Target): string[] {
  if (triple === undefined) return []
  const isMinGw = system === 'windows' && !triple.endsWith('msvc')
  const usual = isMinGw
    ? `${processor === 'x86' ? 'i686' : processor}-w64-mingw32`
    : triple.replace(/-(unknown|pc)-/, '-')
  return [...new Set([triple, usual])]
}

function whatToInstall(target: Target): string {
  if (target.triple === undefined) {
    return process.platform === 'win32'
      ? "install MinGW's g++ and put it on the PATH (MSYS2: pacman -S mingw-w64-ucrt-x86_64-gcc)"
      : 'install g++ or clang++ (Debian and Ubuntu: apt install g++; Fedora: dnf install gcc-c++; macOS: xcode-select --install)'
  }
  const packages = prefixesOf(target)
    .map((prefix) => DEBIAN_PACKAGES.get(prefix))
    .find(Boolean)
  return packages
    ? `install the cross compiler (Debian and Ubuntu: apt install ${packages})`
    : `put a cross compiler on the PATH as ${target.triple}-g++`
}

export function installAdvice(target: Target): string {
  return `help: ${whatToInstall(target)}, or name a compiler with --cxx\nhelp: --emit-cpp writes the C++ without a compiler`
}
