// Reading keys on POSIX. The terminal is left changed between reads, so every way out of the process must restore it.
#pragma once

#include <poll.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "files.h"

namespace xx {
namespace {

bool isTerminal(int handle) { return isatty(handle) != 0; }

constexpr int fatalSignals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGABRT};
constexpr Size fatalSignalCount = sizeof fatalSignals / sizeof(int);

struct {
  termios settings;
  struct sigaction actions[fatalSignalCount];
} beforeKeys;

// It is safe to call from a signal handler.
static inline void leaveKeyMode() {
  tcsetattr(0, TCSANOW, &beforeKeys.settings);
  for (Size index = 0; index < fatalSignalCount; index++) {
    sigaction(fatalSignals[index], &beforeKeys.actions[index], nullptr);
  }
  terminalRestorer = nullptr;
}

// The signal is held until this returns, and then meets the action that it had before.
static inline void passSignalOn(int number) {
  leaveKeyMode();
  raise(number);
}

static inline void watchWaysOut() {
  for (Size index = 0; index < fatalSignalCount; index++) {
    sigaction(fatalSignals[index], nullptr, &beforeKeys.actions[index]);
  }
  struct sigaction action = {};
  action.sa_handler = passSignalOn;
  for (Size index = 0; index < fatalSignalCount; index++) {
    if (beforeKeys.actions[index].sa_handler != SIG_IGN) sigaction(fatalSignals[index], &action, nullptr);
  }
  // C code may call exit.
  static bool isRegistered;
  if (!isRegistered) isRegistered = atexit(restoreTerminal) == 0;
  terminalRestorer = leaveKeyMode;
}

// It is set on every read, because a shell puts its own settings back when it stops the process.
static inline void enterKeyMode() {
  if (!terminalRestorer) {
    if (tcgetattr(0, &beforeKeys.settings) != 0) return;
    watchWaysOut();
  }
  termios settings = beforeKeys.settings;
  settings.c_lflag &= ~tcflag_t(ICANON | ECHO);
  settings.c_cc[VMIN] = 1;
  settings.c_cc[VTIME] = 0;
  tcsetattr(0, TCSANOW, &settings);
}

int readKeys(i64 microseconds, char* text, Size room) {
  for (Deadline deadline(microseconds);;) {
    enterKeyMode();
    pollfd waited = {0, POLLIN, 0};
    int left = deadline.millisecondsLeft();
    int ready = poll(&waited, 1, left);
    if (ready > 0) return readSome(0, text, room);
    if (ready < 0 && errno != EINTR) return lastError();
    if (left == 0) return -timedOut;
  }
}

}  // namespace
}  // namespace xx
