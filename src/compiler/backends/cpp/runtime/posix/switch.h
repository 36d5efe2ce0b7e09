// Calls a function on another stack, on x86-64 and AArch64, in a way that an unwinder can follow.
#pragma once

// A library built without exceptions could not give up its lock if one passed by. So there the unwinder is told that
// the stack ends here, and an exception that nothing has caught so far ends the process.
#if defined(XX_LIBRARY) && !defined(__cpp_exceptions) && defined(__GCC_HAVE_DWARF2_CFI_ASM)
#define XX_CALL(instruction, link) ".cfi_remember_state\n .cfi_undefined " link "\n" instruction "\n .cfi_restore_state\n"
#else
#define XX_CALL(instruction, link) instruction "\n"
#endif

namespace xx {
namespace {

// The old stack pointer waits in a register that `task` must preserve. Nothing else is live across the call.
XX_OUTLINE void callOnStack(void (*task)(), char* bottom, Size size) {
  char* top = bottom + size;
  // With a frame of unknown size, the compiler describes this one by its frame pointer, which stays on the old stack.
  // By the stack pointer, `backtrace` and exceptions would look for the caller above the top of the new one.
  Size unknown = 16;
  __asm__("" : "+r"(unknown));
  __asm__ volatile("" : : "r"(__builtin_alloca(unknown)));
#if defined(__x86_64__)
  __asm__ volatile("mov %%rsp, %%rbx\n mov %1, %%rsp\n" XX_CALL("call *%0", "%%rip") "mov %%rbx, %%rsp"
                   : "+D"(task), "+S"(top)
                   :
                   : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "cc", "memory");
#else
  register void (*first)() __asm__("x0") = task;
  register char* second __asm__("x1") = top;
  __asm__ volatile("mov x20, sp\n mov sp, %1\n" XX_CALL("blr %0", "x30") "mov sp, x20"
                   : "+r"(first), "+r"(second)
                   :
                   : "x20", "x30", "cc", "memory");
#endif
}

}  // namespace
}  // namespace xx
