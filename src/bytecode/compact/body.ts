/**
 * The body of a version 2 file. The bulky parts of a program have a layout of their own. Every other field goes into
 * one map of self-describing values, so a new one needs only its entry in `../schema.ts`.
 */
import type { BytecodeProgram } from '../program.js'
import { readDescriptions } from '../schema.js'
import { readCallMaps, writeCallMaps } from './call-maps.js'
import { readCode, writeCode } from './code.js'
import { readConstants, readData, writeConstants, writeData } from './memory.js'
import { readPositions, readSites, writePositions, writeSites } from './sites.js'
import { BodyReader, BodyWriter } from './texts.js'
import { readValue, writeValue } from './values.js'

/** A file leaves these out if they are empty. */
const EMPTY_LISTS = { tables: [], trailSites: [], foreigns: [], hostTypes: [], exports: [] }

export function writeBody(program: BytecodeProgram): Uint8Array {
  const descriptions = Object.entries(readDescriptions(program)).filter(
    ([name, value]) => !(name in EMPTY_LISTS && (value as unknown[]).length === 0),
  )
  return BodyWriter.bodyOf((out) => {
    writeValue(out, Object.fromEntries(descriptions))
    writeCode(out, program, writeCallMaps(out, program.callMaps))
    writeConstants(out, program.constants)
    writeData(out, program.data)
    writeSites(out, program.sites)
    writePositions(out, program.positions)
  })
}

/** The program has yet to be verified. */
export function readBody(body: Uint8Array): BytecodeProgram {
  const input = new BodyReader(body)
  const program = {
    ...readDescriptions({ ...EMPTY_LISTS, ...(readValue(input) as object) }),
    callMaps: readCallMaps(input),
    ...readCode(input),
    constants: readConstants(input),
    data: readData(input),
    sites: readSites(input),
    positions: readPositions(input),
  }
  input.finish()
  return program
}
