// The ways in which a program ends early: a run-time error, with its text, and System.exit, either of them in a callback.
#pragma once

namespace xx {
namespace {

// printf would be the largest part of a small board's image.
struct Decimal {
  explicit Decimal(int value) : first(sizeof digits - 1) {
    digits[first] = 0;
    u32 rest = value < 0 ? 0u - u32(value) : u32(value);
    do digits[--first] = char('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) digits[--first] = '-';
  }

  const char* text() const { return digits + first; }

  char digits[12];
  Size first;
};

XX_RARE void beginReport(Site site, const char* kind) {
  tryToFlush();
  const SourceFile* file = running->files + running->fileCount - 1;
  while (file > running->files && file->firstSite > site) file--;
  writeError(file->path);
  writeError(":");
  writeError(Decimal(site - file->firstSite).text());
  writeError(": runtime error: ");
  writeError(kind);
}

void report(Site site, const char* kind, const void* details, Size size) {
  beginReport(site, kind);
  if (size > 0) writeError(": ");
  writeErrorText(static_cast<const char*>(details), size);
  leaveProgram(runtimeErrorStatus, true);
}

void reportText(Site site, const char* kind, const char* details) {
  report(site, kind, details, __builtin_strlen(details));
}

void reportIndex(int index, int size, Site site) {
  beginReport(site, "index out of range: index ");
  writeError(Decimal(index).text());
  writeError(", size ");
  writeError(Decimal(size).text());
  leaveProgram(runtimeErrorStatus, true);
}

// Nothing may unwind through C, which may hold locks and memory. So a program that ends inside a callback only leaves
// the callback. That call and all later ones give C a zero, and the program ends when C has returned.
struct {
  Escape* innermost;
  bool isEnding, failed;
  int status;
  // What C has done wrong. Another thread may set it.
  const char* misuse;
} callbacks;

void leaveProgram(int status, bool failed) {
  if (!callbacks.innermost) endProgram(status, failed);
  callbacks.isEnding = true;
  callbacks.status = status;
  callbacks.failed = failed;
  XX_ESCAPE(*callbacks.innermost);
}

static inline const char* misuseOf(const Callback& callback) {
  if (!callback.closure) return "C called a callback after the call that it was given to had returned";
  // The slack is for the frames that took the two readings.
  bool isOnOwnStack = stackPointer() < callback.stack + 4096 && stackPointer() + stackReserve > stackLimit;
  return isFreestanding || isOnOwnStack ? nullptr : "C called a callback from another thread";
}

void runCallback(const Callback& callback, void (*body)(void*), void* context) {
  if (const char* misuse = misuseOf(callback)) return __atomic_store_n(&callbacks.misuse, misuse, __ATOMIC_RELAXED);
  if (callbacks.isEnding || callbacks.misuse) return;
  Escape escape;
  Escape* volatile outer = callbacks.innermost;
  callbacks.innermost = &escape;
  if (XX_PREPARE_ESCAPE(escape) == 0) body(context);
  callbacks.innermost = outer;
}

void returnFromC(Site site) {
  bool isEnding = callbacks.isEnding;
  const char* misuse = callbacks.misuse;
  callbacks.isEnding = false;
  callbacks.misuse = nullptr;
  if (isEnding) leaveProgram(callbacks.status, callbacks.failed);
  if (misuse) reportText(site, "dangling pointer", misuse);
}

void hostExit(int status) {
  hostFlush();
  leaveProgram(status & 255, false);
  __builtin_unreachable();
}

}  // namespace
}  // namespace xx
