// A program runs on a large stack of its own. A library gets there on every call, so the way there must be cheap.
//
// Where the processor is known, three instructions move the stack pointer; they ask nothing of the system, so macOS has
// them too. Otherwise glibc's contexts do it, and as a last resort a new thread. The sanitizers can follow only a thread.
// XX_NO_ASSEMBLY makes any processor an unknown one.
#pragma once

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "../hosted/system.h"

#if defined(XX_SANITIZED)
#define XX_STACK_BY_THREAD
#elif !defined(XX_NO_ASSEMBLY) && defined(__LP64__) && (defined(__x86_64__) || defined(__aarch64__))
#define XX_STACK_BY_ASSEMBLY
#include "switch.h"
#elif defined(__GLIBC__)
#include <ucontext.h>
#else
#define XX_STACK_BY_THREAD
#endif

namespace xx {
namespace {

// Under a limit on the address space, most of it is left to the heap.
static inline Size wantedStackSize() {
  Size size = largestStack;
  rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0) return size;
  while (size > smallestStack && size > limit.rlim_cur / 4) size /= 2;
  return size;
}

#if defined(XX_STACK_BY_THREAD)

bool runOnProgramStack(void (*task)()) {
  struct Job {
    void (*task)();
    Size size;
  };
  auto work = [](void* argument) -> void* {
    const Job* job = static_cast<Job*>(argument);
    stackLimit = stackPointer() - job->size + stackReserve;
    job->task();
    return nullptr;
  };
  for (Job job = {task, wantedStackSize()}; job.size >= smallestStack; job.size /= 2) {
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) != 0) return false;
    bool started =
        pthread_attr_setstacksize(&attributes, job.size) == 0 && pthread_create(&thread, &attributes, work, &job) == 0;
    pthread_attr_destroy(&attributes);
    if (started) return pthread_join(thread, nullptr) == 0;
  }
  return false;
}

#else

#if !defined(XX_STACK_BY_ASSEMBLY)

// An unwinder stops at the start of a context, as it does at the start of a thread.
XX_OUTLINE void callOnStack(void (*task)(), char* bottom, Size size) {
  ucontext_t caller, callee;
  getcontext(&callee);
  callee.uc_stack.ss_sp = bottom;
  callee.uc_stack.ss_size = size;
  callee.uc_link = &caller;
  makecontext(&callee, task, 0);
  swapcontext(&caller, &callee);
}

#endif

#if defined(__OpenBSD__)
// It ends a process whose stack was not mapped as one.
constexpr int stackMapping = MAP_PRIVATE | MAP_ANON | MAP_STACK;
#elif defined(MAP_NORESERVE)
constexpr int stackMapping = MAP_PRIVATE | MAP_ANON | MAP_NORESERVE;
#else
constexpr int stackMapping = MAP_PRIVATE | MAP_ANON;
#endif

bool runOnProgramStack(void (*task)()) {
  static char* bottom;
  static Size size;
  for (Size wanted = bottom ? 0 : wantedStackSize(); !bottom; wanted /= 2) {
    if (wanted < smallestStack) return false;
    void* mapped = mmap(nullptr, wanted, PROT_READ | PROT_WRITE, stackMapping, -1, 0);
    if (mapped == MAP_FAILED) continue;
    // Foreign code is not checked, so it must hit a guard and not the heap.
    mprotect(mapped, 1 << 16, PROT_NONE);
    bottom = static_cast<char*>(mapped);
    size = wanted;
    stackLimit = Address(bottom) + stackReserve;
  }
  // Through a pointer that it cannot follow, the compiler assumes nothing about registers or exceptions.
  void (*volatile call)(void (*)(), char*, Size) = callOnStack;
  call(task, bottom, size);
  return true;
}

#endif

}  // namespace
}  // namespace xx
