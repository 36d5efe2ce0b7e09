// All that the runtime needs of the world. It is included after the program, which so never sees a system's macros.
//
// There are three platforms. posix/ and windows/ each define the calls of hosted/system.h, and share the rest of hosted/.
// freestanding/ is for a board with no operating system. Each defines the host calls and the allocator's slow paths that
// runtime.h and blocks.h declare, and what is declared here.
#pragma once

namespace xx {
namespace {

const Program* running;

// The program's arguments, with a null pointer after the last.
char** arguments;

constexpr int runtimeErrorStatus = 70;

// The causes that the standard library has words for. A host call that fails gives one of them, negated.
enum HostError {
  other = 1,
  notFound,
  denied,
  isDirectory,
  notDirectory,
  noSpace,
  notEmpty,
  tooManyOpen,
  badName,
  readOnly,
  exists,
  notGranted,
  timedOut,
  otherDevice,
  // The program never sees this one on standard output, where it is a reason to end quietly.
  closedPipe,
};

// What hostText and hostService can be asked for.
enum HostText { argumentsText, directoryText, variableText, replyText };
enum HostService {
  statusService,
  renameService,
  permissionsService,
  realPathService,
  temporaryDirectoryService,
  platformService,
  sleepService,
  zoneOffsetService,
  runService,
  isTerminalService,
  readKeysService,
};

// Sets stackLimit and runs `task`, or says that there is no memory for a stack.
[[maybe_unused]] static bool runOnProgramStack(void (*task)());

// Sends on what standard output has buffered, and gives 0 or an error.
[[maybe_unused]] static int tryToFlush();

// Frees all the program's memory and closes its files, so that it can start again.
[[maybe_unused]] static void releaseEverything();

// `failed` says that an error's text has been written.
XX_FATAL void leaveProgram(int status, bool failed);

// An executable and a library each define these two, in their own way. The second ends the program with no C under it.
static void writeErrorText(const char* text, Size size);
XX_FATAL void endProgram(int status, bool failed);

XX_OUTLINE void writeError(const char* text) { writeErrorText(text, __builtin_strlen(text)); }

}  // namespace
}  // namespace xx

#if defined(XX_FREESTANDING)
#include "freestanding/host.h"
#elif defined(_WIN32)
#include "windows/system.h"
#elif __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__) || defined(__HAIKU__))
#include "posix/system.h"
#else
#error "this C++ needs an operating system: for a board, write it again with --target, such as --target arm-none-eabi"
#endif

#include "faults.h"
