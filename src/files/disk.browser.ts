/** A browser has no disk, so every file comes from the host. */
import type * as Disk from './disk.js'

export * from '../portable/paths.js'

export const readFromDisk: typeof Disk.readFromDisk = () => undefined
export const realPathOnDisk: typeof Disk.realPathOnDisk = () => undefined
