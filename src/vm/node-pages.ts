/**
 * The first use of each page of memory is a trip into the kernel. In a virtual machine that can take longer than all
 * the work of a script that fills the page. Linux has pages 512 times as large, but is often set to give them only to
 * those who ask. Node has no way to ask, so this goes through koffi, if that optional package is there.
 */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type koffiModule from 'koffi'
import { attempt } from '../portable/attempt.js'

const SETTING = '/sys/kernel/mm/transparent_hugepage/enabled'
const PACKAGE: string = 'koffi'
const MADV_HUGEPAGE = 14

export function askForLargePages(memory: Uint8Array): void {
  attempt(() => {
    if (process.platform !== 'linux' || !readFileSync(SETTING, 'latin1').includes('[madvise]')) return
    // In a bundle this is the bundle's own `require`, which looks beside xxvm.
    const koffi = createRequire(process.execPath)(PACKAGE) as typeof koffiModule
    const madvise = koffi.load(null).func('int madvise(void*, size_t, int)')
    madvise(memory, memory.length, MADV_HUGEPAGE)
  })
}
