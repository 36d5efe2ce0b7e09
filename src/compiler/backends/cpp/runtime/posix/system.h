// POSIX: Linux, macOS and the BSDs. This file has the process, its clocks and its threads.
#pragma once

#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "../hosted/system.h"
#include "files.h"
#include "memory.h"
#include "processes.h"
#include "stack.h"
#include "terminal.h"

// These two leave the signal mask alone, which spares a system call.
#define XX_PREPARE_ESCAPE(escape) _setjmp(escape)
#define XX_ESCAPE(escape) _longjmp(escape, 1)

namespace xx {
namespace {

using Escape = jmp_buf;

struct Lock {
  void take() { pthread_mutex_lock(&mutex); }
  void give() { pthread_mutex_unlock(&mutex); }

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
};

#if defined(__linux__)
constexpr char systemName[] = "linux";
#elif defined(__APPLE__)
constexpr char systemName[] = "macos";
#elif defined(__FreeBSD__)
constexpr char systemName[] = "freebsd";
#elif defined(__OpenBSD__)
constexpr char systemName[] = "openbsd";
#elif defined(__NetBSD__)
constexpr char systemName[] = "netbsd";
#else
constexpr char systemName[] = "unix";
#endif

char** prepareProcess(char** words) {
  // A write that fails must give an error, not a signal.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  return words;
}

void leaveProcess(int status) { _exit(status); }

int readVariable(const char* name, Text& value) {
  const char* found = getenv(name);
  if (!found) return -notFound;
  value.add(found);
  return 0;
}

double readClock(bool steady) {
  timespec now = {};
  clock_gettime(steady ? CLOCK_MONOTONIC : CLOCK_REALTIME, &now);
  return double(now.tv_sec) + double(now.tv_nsec) / 1e9;
}

void sleepFor(i64 microseconds) {
  // A 32-bit time_t holds no more than this, which is 68 years.
  i64 seconds = microseconds / 1000000 < 0x7fffffff ? microseconds / 1000000 : 0x7fffffff;
  timespec left = {};
  left.tv_sec = time_t(seconds);
  left.tv_nsec = long(microseconds % 1000000 * 1000);
  while (nanosleep(&left, &left) != 0 && errno == EINTR) continue;
}

i64 zoneOffsetAt(i64 secondsSince1970) {
  time_t moment = time_t(secondsSince1970);
  tm local;
  tzset();
  return moment == secondsSince1970 && localtime_r(&moment, &local) ? local.tm_gmtoff : 0;
}

}  // namespace
}  // namespace xx

#include "../hosted/host.h"
