/** The texts that every version 2 file has without spelling them out. Files refer to them by index: never change this list. */
const WORDS = `i8 u8 i16 u16 i32 u32 i64 u64 f32 f64
  move add subtract multiply divide remainder divideUnsigned remainderUnsigned and or xor shiftLeft shiftRight
  shiftRightUnsigned negate leadingZeros extend8 extend16 squareRoot absolute floor ceiling truncate toI32 toU32
  toI64 toU64 toF32 toF64 bitsToI32 bitsToI64 bitsToF32 bitsToF64 equal notEqual less lessOrEqual jump
  jumpIfEqual jumpIfNotEqual jumpIfLess jumpIfLessOrEqual jumpUnlessLess jumpUnlessLessOrEqual switch load store
  element bufferElement arrayElement copy clear checkDivisor checkNull checkAlive newBox newBuffer free count
  release jumpIfPinned jumpIfShares jumpIfUnique jumpIfRoom call callTable callForeign return returnVoid fail
  unreachable compareBytes equalBytes findByte hashBytes formatInteger hostWrite hostRead hostFlush hostOpen
  hostClose hostFileKind hostRemove hostMakeDirectory hostText hostClock hostExit hostService
  entry globalsSize bytesType heapTypes tables trailSites foreigns hostTypes exports name size parameters result
  entries type site kind members value elementSize heapType fields offset classNumber marked documentation
  labels typeText defaultText valueOffset givenOffset create invoke dispose either named positional rest
  bool byte short int long ubyte ushort uint ulong float double string char enum array fixed object
  (generated) lib/io/output.xx lib/text/building.xx print writeValues writeText separator end main`

export const STANDARD_TEXTS: readonly string[] = ['', 'the top level', ...WORDS.split(/\s+/)]
