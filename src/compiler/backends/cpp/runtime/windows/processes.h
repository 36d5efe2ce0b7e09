// Running another program on Windows, with no shell.
#pragma once

#include "command-line.h"

namespace xx {
namespace {

// One of the child's standard streams. Only a named pipe can be waited on together with others.
struct Channel {
  Channel() = default;
  Channel(const Channel&) = delete;

  ~Channel() {
    // Windows goes on using the buffer and `transfer` until it is told to stop.
    DWORD count;
    if (isBusy && CancelIo(ours.handle)) GetOverlappedResult(ours.handle, &transfer, &count, TRUE);
  }

  bool openPipe(bool toChild) {
    static u32 made;
    Text name;
    WideText wideName;
    name.add("\\\\.\\pipe\\xxvm-");
    // Each library in a process has a counter of its own, so the counter's address tells them apart.
    name.addNumberField(i64(stir(stir(GetCurrentProcessId(), Address(&made)), ++made) >> 1));
    if (!wideName.add(name.text())) return false;
    DWORD mode = (toChild ? PIPE_ACCESS_OUTBOUND : PIPE_ACCESS_INBOUND) | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE;
    ours.reset(CreateNamedPipeW(wideName.text(), mode, PIPE_REJECT_REMOTE_CLIENTS, 1, chunk, chunk, 0, nullptr));
    if (!ours.handle) return false;
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, nullptr, TRUE};
    DWORD access = toChild ? GENERIC_READ | FILE_WRITE_ATTRIBUTES : GENERIC_WRITE | FILE_READ_ATTRIBUTES;
    theirs.reset(CreateFileW(wideName.text(), access, 0, &inherited, OPEN_EXISTING, 0, nullptr));
    if (theirs.handle) finished.reset(CreateEventW(nullptr, TRUE, FALSE, nullptr));
    return finished.handle;
  }

  void inherit(int stream) {
    HANDLE self = GetCurrentProcess();
    if (!DuplicateHandle(self, handleOf(stream), self, &theirs.handle, 0, TRUE, DUPLICATE_SAME_ACCESS)) theirs.handle = nullptr;
  }

  OVERLAPPED* newTransfer() {
    transfer = {};
    transfer.hEvent = finished.handle;
    return &transfer;
  }

  // A transfer that cannot start has met the end of the pipe.
  void noteStart(BOOL isDone) {
    isBusy = isDone || GetLastError() == ERROR_IO_PENDING;
    if (!isBusy) ours.reset();
  }

  // The bytes that the transfer has moved, if it is over.
  Size collect() {
    if (!isBusy || WaitForSingleObject(finished.handle, 0) != WAIT_OBJECT_0) return 0;
    isBusy = false;
    DWORD count;
    if (GetOverlappedResult(ours.handle, &transfer, &count, FALSE)) return count;
    ours.reset();
    return 0;
  }

  static constexpr DWORD chunk = 1 << 16;

  OwnedHandle ours, theirs, finished;
  OVERLAPPED transfer;
  bool isBusy = false;
};

static inline int startCommand(const Command& command, Channel* streams, OwnedHandle& process) {
  WideText variables, program, line, directory;
  Text words;
  joinWords(command.words, words);
  if (words.failed || !line.add(words.text()) || !gatherVariables(command.variables, variables)) return -badName;
  if (*command.directory) {
    Path path(command.directory);
    if (path.error) return path.error;
    if (path.attributes() == INVALID_FILE_ATTRIBUTES) return path.failure();
    if (!path.namesDirectory()) return -notDirectory;
    directory.add(path.text());
  }
  if (int error = findProgram(command, variables, program)) return error;

  STARTUPINFOW startup = {};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdInput = streams[0].theirs.handle;
  startup.hStdOutput = streams[1].theirs.handle;
  startup.hStdError = streams[2].theirs.handle;
  PROCESS_INFORMATION started;
  if (!CreateProcessW(program.text(), line.writable(), nullptr, nullptr, TRUE, CREATE_UNICODE_ENVIRONMENT,
                      variables.writable(), directory.size() > 0 ? directory.text() : nullptr, &startup, &started)) {
    return lastError();
  }
  CloseHandle(started.hThread);
  process.reset(started.hProcess);
  return 0;
}

// Serves all three pipes at once. Were it to wait on one, the child could be waiting on another.
static inline int exchange(const Command& command, Channel* streams, const Deadline& deadline, Completion& completion) {
  for (Size sent = 0;;) {
    Channel& input = streams[0];
    sent += input.collect();
    if (sent == command.inputSize) input.ours.reset();
    if (input.ours.handle && !input.isBusy) {
      DWORD count = command.inputSize - sent < Channel::chunk ? DWORD(command.inputSize - sent) : Channel::chunk;
      input.noteStart(WriteFile(input.ours.handle, command.input + sent, count, nullptr, input.newTransfer()));
    }
    for (int stream = 1; stream < 3; stream++) {
      Channel& channel = streams[stream];
      Text& text = stream == 1 ? completion.output : completion.errors;
      if (Size count = channel.collect()) text.advance(count);
      if (!channel.ours.handle || channel.isBusy || !text.reserve(Channel::chunk)) continue;
      channel.noteStart(ReadFile(channel.ours.handle, text.end(), Channel::chunk, nullptr, channel.newTransfer()));
    }
    if (completion.isTooLarge()) return -other;

    HANDLE events[3];
    DWORD count = 0;
    for (int stream = 0; stream < 3; stream++) {
      if (streams[stream].isBusy) events[count++] = streams[stream].finished.handle;
    }
    if (count == 0) return 0;
    int left = deadline.millisecondsLeft();
    if (left == 0) return -timedOut;
    if (WaitForMultipleObjects(count, events, FALSE, DWORD(left)) == WAIT_FAILED) return lastError();
  }
}

int runCommand(const Command& command, Completion& completion) {
  Deadline deadline(command.timeout);
  Channel streams[3];
  for (int stream = 0; stream < 3; stream++) {
    bool isPiped = command.captures || (stream == 0 && command.inputSize > 0);
    if (!isPiped) streams[stream].inherit(stream);
    else if (!streams[stream].openPipe(stream == 0)) return lastError();
  }
  OwnedHandle process;
  if (int error = startCommand(command, streams, process)) return error;
  for (Channel& channel : streams) channel.theirs.reset();
  int result = exchange(command, streams, deadline, completion);
  while (result == 0 && WaitForSingleObject(process.handle, DWORD(deadline.millisecondsLeft())) == WAIT_TIMEOUT) {
    if (deadline.millisecondsLeft() == 0) result = -timedOut;
  }
  if (result < 0 && TerminateProcess(process.handle, 1)) WaitForSingleObject(process.handle, INFINITE);
  DWORD status = 0;
  GetExitCodeProcess(process.handle, &status);
  completion.status = int(status);
  return result;
}

}  // namespace
}  // namespace xx
