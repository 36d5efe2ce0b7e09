/* What a board with no operating system gives a XieXie program. This file is C as well as C++. */
#ifndef XXVM_BOARD_H
#define XXVM_BOARD_H

#include <stddef.h>

typedef struct xxvm_board {
  /* Memory for the program alone, in any state. */
  void* heap;
  size_t heap_size;
  /* The lowest address that the stack may reach. Leave room below it for interrupts and for extern procedures. */
  void* stack_limit;
  /* `stream` is 1 for output and 2 for errors. */
  void (*write)(int stream, const char* bytes, size_t count);

  /* The rest may be NULL. */

  /* Waits for some input and gives the number of bytes, or 0 at the end. Without it, the input is empty. */
  size_t (*read)(char* bytes, size_t room);
  /* Seconds on a steady clock, or else since 1970. Without it, both clocks stand at 0. */
  double (*clock)(int steady);
} xxvm_board;

#endif
