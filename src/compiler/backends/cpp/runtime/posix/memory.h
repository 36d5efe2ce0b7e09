// How much memory there is, and the size of its pages. Only Linux is asked, and not if XX_PORTABLE is defined.
#pragma once

#include <sys/mman.h>

#include "../hosted/system.h"

namespace xx {
namespace {

#if defined(__linux__) && !defined(XX_PORTABLE)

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
XX_NOINLINE u64 memoryOfMachine() {
  u64 kibibytes = ~u64(0) >> 10;
  scanFile("/proc/meminfo", "MemAvailable: %llu", &kibibytes);
  u64 bytes = kibibytes << 10;
  applyGroupLimits(bytes, "0::%511[^\n]", "", "memory.max");
  applyGroupLimits(bytes, "%*d:memory:%511[^\n]", "/memory", "memory.limit_in_bytes");
  // The rest is for stacks, page tables and the holes in malloc's heap.
  return bytes - bytes / 8;
}

// The first use of each page is a trip into the kernel, which can take longer than the work that fills the page.
void expectUse(void* start, Size size) {
  constexpr Address largePage = 2 << 20;
  Address from = (Address(start) + largePage - 1) & ~(largePage - 1), to = (Address(start) + size) & ~(largePage - 1);
  if (from < to) madvise(reinterpret_cast<void*>(from), to - from, MADV_HUGEPAGE);
}

#else

u64 memoryOfMachine() { return ~u64(0); }

void expectUse(void*, Size) {}

#endif

}  // namespace
}  // namespace xx
