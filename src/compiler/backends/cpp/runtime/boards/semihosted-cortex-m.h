// Starts a Cortex-M from reset and runs the program. Its arguments, output, clocks and exit status go through Arm's
// semihosting, which an emulator or a debug probe serves. A board's linker script gives the addresses.
#pragma once

#include "../freestanding/program.h"

extern "C" {
extern char xx_data_image[], xx_data_start[], xx_data_end[], xx_bss_end[], xx_ram_end[];
extern void (*const xx_constructors_start[])(), (*const xx_constructors_end[])();
[[noreturn]] void xx_reset();
}

// The generated source defines it. It takes the place of C's main.
static int runOnBoard(const xxvm_board* board, char** words);

namespace xx {
namespace {

enum Operation {
  openOperation = 0x01,
  writeOperation = 0x05,
  timeOperation = 0x11,
  commandLineOperation = 0x15,
  exitOperation = 0x20,
  elapsedOperation = 0x30,
  tickFrequencyOperation = 0x31,
};

XX_ALWAYS_INLINE int askHost(Operation operation, void* parameters) {
  register int result __asm__("r0") = operation;
  register void* block __asm__("r1") = parameters;
  __asm__ volatile("bkpt 0xab" : "+r"(result) : "r"(block) : "memory");
  return result;
}

[[noreturn]] XX_OUTLINE void stopBoard(int status) {
  constexpr Address applicationExit = 0x20026;
  Address parameters[] = {applicationExit, Address(status)};
  for (;;) askHost(exitOperation, parameters);
}

// The name ":tt" opens standard output in mode 4, which is "w", and standard error in mode 8, which is "a".
static inline void writeToHost(int stream, const char* bytes, Size count) {
  static int handles[2];
  Address opening[] = {Address(":tt"), Address(4 * stream), 3};
  if (!handles[stream - 1]) handles[stream - 1] = askHost(openOperation, opening);
  while (count > 0) {
    Address writing[] = {Address(handles[stream - 1]), Address(bytes), count};
    Size left = Size(askHost(writeOperation, writing));
    // Nobody is reading any more.
    if (left >= count) stopBoard(0);
    bytes += count - left;
    count = left;
  }
}

static inline double clockOfHost(int steady) {
  if (!steady) return u32(askHost(timeOperation, nullptr));
  u64 ticks = 0;
  askHost(elapsedOperation, &ticks);
  return double(ticks) / askHost(tickFrequencyOperation, nullptr);
}

// Reads the command line into the start of the free memory, and moves `free` past it. The first word names the image.
static inline char** readArguments(char*& free, Size room) {
  Address parameters[] = {Address(free), room};
  if (askHost(commandLineOperation, parameters) != 0) return nullptr;
  char** words = reinterpret_cast<char**>(rounded(Address(free) + parameters[1] + 1));
  char** next = words;
  for (char* letter = free; *letter; letter++) {
    if (*letter == ' ') *letter = 0, *next++ = letter + 1;
  }
  *next++ = nullptr;
  free = reinterpret_cast<char*>(next);
  return words;
}

// Only C code can get here. The status is the one that a shell gives for a segmentation fault.
[[noreturn]] static inline void reportProcessorFault() {
  static const char text[] = "error: the processor stopped at a fault\n";
  writeToHost(2, text, sizeof text - 1);
  stopBoard(139);
}

// The stack's top, then the handlers of reset, the non-maskable interrupt and all faults.
struct Vectors {
  char* stackTop;
  void (*handlers[3])();
};

__attribute__((used, section(".vectors"))) const Vectors vectors = {
    xx_ram_end, {xx_reset, reportProcessorFault, reportProcessorFault}};

}  // namespace
}  // namespace xx

// After the globals, RAM is three quarters heap and one quarter stack.
void xx_reset() {
  __builtin_memcpy(xx_data_start, xx_data_image, xx::Address(xx_data_end) - xx::Address(xx_data_start));
  __builtin_memset(xx_data_end, 0, xx::Address(xx_bss_end) - xx::Address(xx_data_end));
  for (auto constructor = xx_constructors_start; constructor != xx_constructors_end; constructor++) (*constructor)();

  constexpr xx::Size smallestStack = 1536;
  char* heap = xx_bss_end;
  xx::Size spare = xx::Address(xx_ram_end) - xx::Address(heap);
  xx::Size stack = spare / 4 > smallestStack ? spare / 4 : smallestStack;
  char** words = XX_BOARD_READS_ARGUMENTS ? xx::readArguments(heap, (spare - stack) / 8) : nullptr;
  char* stackBottom = reinterpret_cast<char*>(xx::Address(xx_ram_end) - stack);
  // Nothing checks the frames of C code, so it gets to itself a sixteenth of what the stack can spare.
  xxvm_board board = {heap, xx::Size(stackBottom - heap), stackBottom + (stack - smallestStack) / 16, xx::writeToHost, nullptr,
                      XX_BOARD_READS_CLOCK ? xx::clockOfHost : nullptr};
  xx::stopBoard(runOnBoard(&board, words));
}
