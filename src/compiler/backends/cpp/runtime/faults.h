// The ways in which a program ends early: a run-time error, with its text, and System.exit.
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
  endProgram(runtimeErrorStatus, true);
}

void reportText(Site site, const char* kind, const char* details) {
  report(site, kind, details, __builtin_strlen(details));
}

void reportIndex(int index, int size, Site site) {
  beginReport(site, "index out of range: index ");
  writeError(Decimal(index).text());
  writeError(", size ");
  writeError(Decimal(size).text());
  endProgram(runtimeErrorStatus, true);
}

void hostExit(int status) {
  hostFlush();
  endProgram(status & 255, false);
  __builtin_unreachable();
}

}  // namespace
}  // namespace xx
