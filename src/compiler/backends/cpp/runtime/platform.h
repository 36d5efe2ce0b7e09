// All that goes beyond POSIX, each with a portable fallback. Define XX_PORTABLE to use only the fallbacks.
#pragma once

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(__linux__) && !defined(XX_PORTABLE)
#define XX_LINUX
#endif

// The sanitizers follow a new thread's stack, but not a switch of stacks.
#if defined(XX_LINUX) && !defined(XX_SANITIZED) && defined(__LP64__) && (defined(__x86_64__) || defined(__aarch64__))
#define XX_SWITCHES_STACKS
#else
#include <pthread.h>
#endif

namespace xx {
namespace {

#if defined(XX_LINUX)

// Scans the first line of a file that fits `format`, which has one conversion.
XX_RARE bool scanFile(const char* path, const char* format, void* result) {
  FILE* file = fopen(path, "re");
  if (!file) return false;
  char line[512];
  bool found = false;
  while (!found && fgets(line, sizeof line, file)) found = sscanf(line, format, result) == 1;
  fclose(file);
  return found;
}

// Lowers `bytes` to the limit of this process's control group, and of each group around that.
XX_RARE void applyGroupLimits(u64& bytes, const char* format, const char* root, const char* file) {
  char group[512] = "", path[640];
  scanFile("/proc/self/cgroup", format, group);
  for (char* slash = group + strlen(group); slash; slash = strrchr(group, '/')) {
    *slash = 0;
    snprintf(path, sizeof path, "/sys/fs/cgroup%s%s/%s", root, group, file);
    u64 limit;
    if (scanFile(path, "%llu", &limit) && limit < bytes) bytes = limit;
  }
}

// Past this the kernel would still promise memory, and kill the process when it is used.
XX_RARE u64 memoryOfMachine() {
  u64 kibibytes = ~u64(0) >> 10;
  scanFile("/proc/meminfo", "MemAvailable: %llu", &kibibytes);
  u64 bytes = kibibytes << 10;
  applyGroupLimits(bytes, "0::%511[^\n]", "", "memory.max");
  applyGroupLimits(bytes, "%*d:memory:%511[^\n]", "/memory", "memory.limit_in_bytes");
  // The rest is for stacks, page tables and the holes in malloc's heap.
  return bytes - bytes / 8;
}

#else

static inline u64 memoryOfMachine() { return ~u64(0); }

#endif

#if defined(XX_SANITIZED) && defined(__LP64__)
constexpr Size largestStack = Size(512) << 20;
#else
constexpr Size largestStack = Size(256) << 20;
#endif
constexpr Size stackReserve = Size(2) << 20;
constexpr Size smallestStack = 2 * stackReserve;

// Under a limit on the address space, most of it is left to the heap.
static inline Size wantedStackSize() {
  Size size = largestStack;
  rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0) return size;
  while (size > smallestStack && size > limit.rlim_cur / 4) size /= 2;
  return size;
}

#if defined(XX_SWITCHES_STACKS)

// The old stack pointer waits in a register that `task` must preserve. Nothing else is live across the call.
XX_OUTLINE void callOnStack(void (*task)(), char* top) {
#if defined(__x86_64__)
  __asm__ volatile("mov %%rsp, %%rbx; mov %1, %%rsp; call *%0; mov %%rbx, %%rsp"
                   : "+D"(task), "+S"(top)
                   :
                   : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "cc", "memory");
#else
  register void (*first)() __asm__("x0") = task;
  register char* second __asm__("x1") = top;
  __asm__ volatile("mov x19, sp\n mov sp, %1\n blr %0\n mov sp, x19"
                   : "+r"(first), "+r"(second)
                   :
                   : "x19", "x30", "cc", "memory");
#endif
}

// Runs `task` on a stack with room for deep recursion, or says that there is no memory for one.
static inline bool runOnLargeStack(void (*task)()) {
  static char* top;
  for (Size size = top ? 0 : wantedStackSize(); !top; size /= 2) {
    if (size < smallestStack) return false;
    void* bottom = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (bottom == MAP_FAILED) continue;
    // Foreign code is not checked, so it must hit a guard and not the heap.
    mprotect(bottom, 1 << 16, PROT_NONE);
    stackLimit = Address(bottom) + stackReserve;
    top = static_cast<char*>(bottom) + size;
  }
  // Through a pointer that it cannot follow, the compiler assumes nothing about the registers that survive.
  void (*volatile call)(void (*)(), char*) = callOnStack;
  call(task, top);
  return true;
}

#else

static inline bool runOnLargeStack(void (*task)()) {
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

#endif

}  // namespace
}  // namespace xx
