// What CreateProcess takes: a program's full path, one line for all its words, and a block of variables.
#pragma once

#include "files.h"

namespace xx {
namespace {

// Quotes each word so that a C program reads it back as it was. Backslashes are special only before a quote.
static inline void joinWords(Words words, Text& line) {
  for (const char* word = words.first; words.count-- > 0; word += strlen(word) + 1) {
    if (word != words.first) line.add(" ");
    bool isQuoted = !*word || strpbrk(word, " \t\n\v\"");
    if (isQuoted) line.add("\"");
    Size backslashes = 0;
    for (const char* next = word;; next++) {
      if (*next == '"' || (!*next && isQuoted)) {
        for (; backslashes > 0; backslashes--) line.add("\\");
        line.add(*next ? "\\" : "\"");
      }
      if (!*next) break;
      backslashes = *next == '\\' ? backslashes + 1 : 0;
      line.add(next, 1);
    }
  }
}

static inline const wchar_t* nextEntry(const wchar_t* entry) { return entry + wcslen(entry) + 1; }

// The value in `block` of the name in `entry`, whatever its case. The name of a drive's own folder starts with =.
static inline const wchar_t* findVariable(const wchar_t* block, const wchar_t* entry) {
  Size size = wcscspn(entry + 1, L"=") + 2;
  for (; *block; block = nextEntry(block)) {
    if (_wcsnicmp(block, entry, size) == 0) return block + size;
  }
  return nullptr;
}

static inline bool gatherVariables(Words given, WideText& block) {
  for (; given.count > 0; given.count--, given.first += strlen(given.first) + 1) {
    if (!block.add(given.first, strlen(given.first) + 1)) return false;
  }
  wchar_t* own = GetEnvironmentStringsW();
  for (const wchar_t* entry = own; entry && *entry; entry = nextEntry(entry)) {
    if (!findVariable(block.text(), entry)) block.add(entry, wcslen(entry) + 1);
  }
  FreeEnvironmentStringsW(own);
  block.add(L"", 1);
  return !block.failed();
}

static inline bool endsWith(const char* text, const char* ending) {
  return strlen(text) >= strlen(ending) && _stricmp(text + strlen(text) - strlen(ending), ending) == 0;
}

static inline bool isFullPath(const char* path) { return *path == '/' || *path == '\\' || (*path && path[1] == ':'); }

// Only .exe and .com files count. Windows would hand a batch file to cmd.exe, which is a shell.
static inline int tryProgram(const Command& command, const char* folder, Size folderSize, WideText& program) {
  const char* name = command.words.first;
  bool hasEnding = endsWith(name, ".exe") || endsWith(name, ".com");
  int result = -notFound;
  const char* const endings[] = {"", ".com", ".exe"};
  for (const char* ending : endings) {
    Text candidate;
    if (*command.directory && !isFullPath(folderSize > 0 ? folder : name)) candidate.add(command.directory), candidate.add("\\");
    if (folderSize > 0) candidate.add(folder, folderSize), candidate.add("\\");
    candidate.add(name);
    candidate.add(ending);
    Path path(candidate.text());
    if (path.error || path.attributes() == INVALID_FILE_ATTRIBUTES) continue;
    if (!path.namesDirectory() && (*ending || hasEnding)) return program.add(path.text()), 0;
    result = -denied;
  }
  return result;
}

// Looks in the PATH that the child will have. Unlike cmd.exe, it does not look in the current folder first.
static inline int findProgram(const Command& command, const WideText& variables, WideText& program) {
  if (strpbrk(command.words.first, "/\\:")) return tryProgram(command, "", 0, program);
  Text folders;
  if (const wchar_t* found = findVariable(variables.text(), L"PATH=")) addNarrowed(folders, found);
  for (const char* folder = folders.text(); *folder; folder += *folder == ';') {
    Size size = strcspn(folder, ";"), quotes = size >= 2 && *folder == '"';
    if (size > 2 * quotes && tryProgram(command, folder + quotes, size - 2 * quotes, program) == 0) return 0;
    folder += size;
  }
  return -notFound;
}

}  // namespace
}  // namespace xx
