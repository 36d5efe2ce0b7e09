// Running another program on POSIX, with no shell.
#pragma once

#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "files.h"

#if defined(__APPLE__)
#include <crt_externs.h>
#define XX_ENVIRONMENT (*_NSGetEnviron())
#else
extern "C" char** environ;
#define XX_ENVIRONMENT environ
#endif

namespace xx {
namespace {

// Ends 0 and 1 read and write. Neither outlives `exec`, unless it is put in the place of a standard stream.
struct Pipe {
  Pipe() = default;
  Pipe(const Pipe&) = delete;
  ~Pipe() { closeEnd(0), closeEnd(1); }

  bool open() {
    if (pipe(ends) != 0) return false;
    for (int& end : ends) fcntl(end = aboveStandardStreams(end), F_SETFD, FD_CLOEXEC);
    return ends[0] >= 0 && ends[1] >= 0;
  }

  void closeEnd(int end) {
    if (ends[end] >= 0) close(ends[end]);
    ends[end] = -1;
  }

  int ends[2] = {-1, -1};
};

// An array as `execve` takes it. It starts with a null pointer, and keeps one at its end.
struct WordList {
  WordList() { add(nullptr); }

  char** items() { return reinterpret_cast<char**>(memory.bytes); }

  void add(const char* word) {
    const char* pair[] = {word, nullptr};
    if (memory.size > 0) memory.size -= sizeof word;
    memory.add(reinterpret_cast<const char*>(pair), word ? sizeof pair : sizeof word);
  }

  void addAll(Words words) {
    for (; words.count > 0; words.count--, words.first += strlen(words.first) + 1) add(words.first);
  }

  Text memory;
};

// The entry of `variables` that has the name of `entry`, which is NAME=value.
static inline const char* findVariable(Words variables, const char* entry) {
  Size size = strcspn(entry, "=") + 1;
  for (; variables.count > 0; variables.count--, variables.first += strlen(variables.first) + 1) {
    if (strncmp(variables.first, entry, size) == 0) return variables.first;
  }
  return nullptr;
}

// Adds a field for each path that the command may stand for, by the PATH that the child will have.
static inline void listCandidates(const Command& command, Text& paths) {
  const char* name = command.words.first;
  if (strchr(name, '/')) return paths.addField(name);
  const char* given = findVariable(command.variables, "PATH=");
  const char* folders = given ? given + strlen("PATH=") : getenv("PATH");
  if (!folders) folders = "/usr/bin:/bin";
  do {
    Size size = strcspn(folders, ":");
    paths.add(folders, size);
    if (size > 0) paths.add("/");
    paths.addField(name);
    folders += size;
  } while (*folders++);
}

// Runs in the child, where another thread's locks may be held for ever, so it allocates nothing. Gives an errno.
static inline int becomeCommand(const Command& command, Pipe* streams, const Text& paths, char** words, char** variables) {
  for (int stream = 0; stream < 3; stream++) {
    int end = streams[stream].ends[stream == 0 ? 0 : 1];
    if (end >= 0 && dup2(end, stream) < 0) return errno;
  }
  if (*command.directory && chdir(command.directory) != 0) return errno;
  for (int number = 1; number < 32; number++) signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  bool wasDenied = false;
  for (const char* path = paths.bytes; path < paths.bytes + paths.size; path += strlen(path) + 1) {
    execve(path, words, variables);
    if (errno == EACCES) wasDenied = true;
    else if (errno != ENOENT && errno != ENOTDIR) return errno;
  }
  return wasDenied ? EACCES : errno;
}

static inline void reap(pid_t child) {
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
}

// Gives the child's number, or an error.
static inline pid_t startCommand(const Command& command, Pipe* streams) {
  WordList words, variables;
  Text paths;
  words.addAll(command.words);
  for (char** entry = XX_ENVIRONMENT; entry && *entry; entry++) {
    if (!findVariable(command.variables, *entry)) variables.add(*entry);
  }
  variables.addAll(command.variables);
  listCandidates(command, paths);
  if (words.memory.failed || variables.memory.failed || paths.failed) return -other;

  // This pipe closes unwritten if the command starts.
  Pipe failure;
  if (!failure.open()) return lastError();
  pid_t child = fork();
  if (child < 0) return lastError();
  int cause = 0;
  if (child == 0) {
    cause = becomeCommand(command, streams, paths, words.items(), variables.items());
    writeAll(failure.ends[1], reinterpret_cast<char*>(&cause), sizeof cause);
    _exit(127);
  }
  failure.closeEnd(1);
  if (readSome(failure.ends[0], reinterpret_cast<char*>(&cause), sizeof cause) <= 0) return child;
  reap(child);
  return errorOf(cause);
}

// A child that does not read its input is no error, and must not end a library's host with SIGPIPE.
static inline ssize_t writeToChild(int handle, const char* text, Size size) {
  struct sigaction ignore = {}, before;
  ignore.sa_handler = SIG_IGN;
  sigaction(SIGPIPE, &ignore, &before);
  ssize_t written = write(handle, text, size);
  bool mayGoOn = written >= 0 || errno == EAGAIN || errno == EINTR;
  sigaction(SIGPIPE, &before, nullptr);
  return !mayGoOn ? -1 : written < 0 ? 0 : written;
}

// Serves all three pipes at once. Were it to wait on one, the child could be waiting on another.
static inline int exchange(const Command& command, Pipe* streams, const Deadline& deadline, Completion& completion) {
  constexpr Size chunk = 1 << 16;
  if (streams[0].ends[1] >= 0) fcntl(streams[0].ends[1], F_SETFL, O_NONBLOCK);
  for (Size sent = 0;;) {
    if (sent == command.inputSize) streams[0].closeEnd(1);
    pollfd waited[] = {{streams[0].ends[1], POLLOUT, 0}, {streams[1].ends[0], POLLIN, 0}, {streams[2].ends[0], POLLIN, 0}};
    if (waited[0].fd < 0 && waited[1].fd < 0 && waited[2].fd < 0) return 0;
    int left = deadline.millisecondsLeft();
    if (left == 0) return -timedOut;
    if (poll(waited, 3, left) < 0 && errno != EINTR) return lastError();
    if (waited[0].revents) {
      ssize_t written = writeToChild(waited[0].fd, command.input + sent, command.inputSize - sent);
      sent = written < 0 ? command.inputSize : sent + Size(written);
    }
    for (int stream = 1; stream < 3; stream++) {
      Text& text = stream == 1 ? completion.output : completion.errors;
      if (!waited[stream].revents || !text.reserve(chunk)) continue;
      int count = readSome(waited[stream].fd, text.end(), chunk);
      if (count > 0) text.advance(Size(count));
      else streams[stream].closeEnd(0);
    }
    if (completion.isTooLarge()) return -other;
  }
}

// POSIX has no wait with a timeout, so this looks ever less often.
static inline int awaitChild(pid_t child, const Deadline& deadline, int& status) {
  for (i64 pause = 50;; pause = pause < 5000 ? 2 * pause : pause) {
    int left = deadline.millisecondsLeft(), outcome;
    pid_t ended = waitpid(child, &outcome, left < 0 ? 0 : WNOHANG);
    if (ended == child) {
      status = WIFSIGNALED(outcome) ? 128 + WTERMSIG(outcome) : WEXITSTATUS(outcome);
      return 0;
    }
    if (ended < 0 && errno != EINTR) return lastError();
    if (left == 0) return -timedOut;
    sleepFor(pause);
  }
}

int runCommand(const Command& command, Completion& completion) {
  Deadline deadline(command.timeout);
  Pipe streams[3];
  for (int stream = 0; stream < 3; stream++) {
    bool isPiped = command.captures || (stream == 0 && command.inputSize > 0);
    if (isPiped && !streams[stream].open()) return lastError();
  }
  pid_t child = startCommand(command, streams);
  if (child < 0) return child;
  for (int stream = 0; stream < 3; stream++) streams[stream].closeEnd(stream == 0 ? 0 : 1);
  int result = exchange(command, streams, deadline, completion);
  if (result == 0) result = awaitChild(child, deadline, completion.status);
  // A child that has been waited for may have passed its number on to a stranger.
  if (result < 0 && waitpid(child, nullptr, WNOHANG) == 0) {
    kill(child, SIGKILL);
    reap(child);
  }
  return result;
}

}  // namespace
}  // namespace xx
