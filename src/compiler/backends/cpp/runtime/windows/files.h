// Files and directories on Windows, with the errors that POSIX would give.
#pragma once

#include "text.h"

namespace xx {
namespace {

XX_RARE int errorOf(DWORD code) {
  switch (code) {
    case ERROR_FILE_NOT_FOUND: case ERROR_PATH_NOT_FOUND: case ERROR_INVALID_DRIVE: case ERROR_BAD_NETPATH:
      return -notFound;
    case ERROR_ACCESS_DENIED: case ERROR_SHARING_VIOLATION: case ERROR_LOCK_VIOLATION:
      return -denied;
    case ERROR_INVALID_NAME: case ERROR_BAD_PATHNAME: case ERROR_FILENAME_EXCED_RANGE: case ERROR_CANT_RESOLVE_FILENAME:
      return -badName;
    case ERROR_DIRECTORY: return -notDirectory;
    case ERROR_DISK_FULL: case ERROR_HANDLE_DISK_FULL: return -noSpace;
    case ERROR_DIR_NOT_EMPTY: return -notEmpty;
    case ERROR_TOO_MANY_OPEN_FILES: return -tooManyOpen;
    case ERROR_WRITE_PROTECT: return -readOnly;
    case ERROR_FILE_EXISTS: case ERROR_ALREADY_EXISTS: return -exists;
    case ERROR_NOT_SAME_DEVICE: return -otherDevice;
    case ERROR_BROKEN_PIPE: case ERROR_NO_DATA: case ERROR_PIPE_NOT_CONNECTED: return -closedPipe;
    default: return -other;
  }
}

static inline int lastError() { return errorOf(GetLastError()); }

// A handle of Windows fits in 32 bits and is a multiple of 4, so it is never that of a standard stream.
static inline HANDLE handleOf(int handle) {
  return handle <= 2 ? GetStdHandle(STD_INPUT_HANDLE - DWORD(handle)) : reinterpret_cast<HANDLE>(Address(handle));
}

struct OwnedHandle {
  explicit OwnedHandle(HANDLE given = nullptr) { reset(given); }
  OwnedHandle(const OwnedHandle&) = delete;
  ~OwnedHandle() { reset(); }

  void reset(HANDLE given = nullptr) {
    if (handle) CloseHandle(handle);
    handle = given == INVALID_HANDLE_VALUE ? nullptr : given;
  }

  HANDLE handle = nullptr;
};

// Windows counts tenths of a microsecond from 1601.
constexpr i64 ticksBefore1970 = 116444736000000000;

static inline i64 microsecondsOf(FILETIME time) {
  return i64((u64(time.dwHighDateTime) << 32 | time.dwLowDateTime) / 10) - ticksBefore1970 / 10;
}

static inline bool hasAttribute(DWORD attributes, DWORD wanted) {
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & wanted);
}

constexpr wchar_t longPrefix[] = L"\\\\?\\";
constexpr wchar_t longNetworkPrefix[] = L"\\\\?\\UNC\\";

// A full path, with the prefix that lifts the limit of 260 characters if it needs that.
struct Path : WideText {
  explicit Path(const char* narrow) {
    WideText given, full;
    auto complete = [&](wchar_t* text, DWORD room) { return GetFullPathNameW(given.text(), room, text, nullptr); };
    if (!*narrow) error = -notFound;
    else if (!given.add(narrow) || !full.addAnswer(complete) || hasLongName(full.text())) error = -badName;
    const wchar_t* rest = full.text();
    // A directory's path must leave room for a name of 12 characters.
    if (full.size() >= MAX_PATH - 12 && wcsncmp(rest, longPrefix, 4) != 0) {
      add(rest[0] == L'\\' ? longNetworkPrefix : longPrefix);
      if (rest[0] == L'\\') rest += 2;
    }
    add(rest);
    if (failed()) error = -other;
  }

  static bool hasLongName(const wchar_t* text) {
    for (Size count = 0; *text; text++) {
      count = *text == L'\\' ? 0 : count + 1;
      if (count > 255) return true;
    }
    return false;
  }

  DWORD attributes() const { return GetFileAttributesW(text()); }
  bool namesDirectory() const { return hasAttribute(attributes(), FILE_ATTRIBUTE_DIRECTORY); }

  HANDLE open(DWORD access, DWORD disposition, DWORD flags) const {
    // As on POSIX, an open file can still be read, written, renamed and removed.
    DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    return CreateFileW(text(), access, sharing, nullptr, disposition, flags, nullptr);
  }

  // Why the last call on this path failed. Windows says only "not found" when a file stands where a directory should.
  int failure() {
    int cause = lastError();
    if (cause != -notFound && cause != -badName) return cause;
    while (const wchar_t* slash = wcsrchr(text(), L'\\')) {
      shorten(Size(slash - text()));
      if (attributes() != INVALID_FILE_ATTRIBUTES) return namesDirectory() ? cause : -notDirectory;
    }
    return cause;
  }

  int error = 0;
};

int openFile(const char* name, OpenMode mode) {
  Path path(name);
  if (path.error) return path.error;
  DWORD access = mode == forReading ? GENERIC_READ : mode == forAppending ? FILE_APPEND_DATA : GENERIC_WRITE;
  // CREATE_ALWAYS would refuse a hidden file.
  DWORD disposition = mode == forReading ? OPEN_EXISTING : mode == forCreating ? CREATE_NEW : OPEN_ALWAYS;
  HANDLE handle = path.open(access, disposition, FILE_ATTRIBUTE_NORMAL);
  if (handle == INVALID_HANDLE_VALUE) {
    DWORD cause = GetLastError();
    if (path.namesDirectory()) return mode == forCreating ? -exists : -isDirectory;
    SetLastError(cause);
    return path.failure();
  }
  if (mode == forReplacing && GetFileType(handle) == FILE_TYPE_DISK && !SetEndOfFile(handle)) {
    int cause = lastError();
    CloseHandle(handle);
    return cause;
  }
  return int(Address(handle));
}

int closeFile(int handle) { return CloseHandle(handleOf(handle)) ? 0 : lastError(); }

// Other reparse points, such as files in cloud storage, stand for themselves.
static inline bool isLink(HANDLE handle) {
  FILE_ATTRIBUTE_TAG_INFO found;
  return GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &found, sizeof found) &&
         (found.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) && IsReparseTagNameSurrogate(found.ReparseTag);
}

int examineFile(const char* name, bool followsLinks, FileFacts& facts) {
  Path path(name);
  if (path.error) return path.error;
  DWORD flags = FILE_FLAG_BACKUP_SEMANTICS | (followsLinks ? 0 : FILE_FLAG_OPEN_REPARSE_POINT);
  OwnedHandle file(path.open(FILE_READ_ATTRIBUTES, OPEN_EXISTING, flags));
  if (!file.handle) return path.failure();
  facts = {otherFile, 0, 0, 0666};
  if (GetFileType(file.handle) != FILE_TYPE_DISK) return 0;
  BY_HANDLE_FILE_INFORMATION found;
  if (!GetFileInformationByHandle(file.handle, &found)) return lastError();
  bool isFolder = found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY;
  facts.kind = !followsLinks && isLink(file.handle) ? linkFile : isFolder ? directoryFile : regularFile;
  facts.size = i64(u64(found.nFileSizeHigh) << 32 | found.nFileSizeLow);
  facts.modified = microsecondsOf(found.ftLastWriteTime);
  if (found.dwFileAttributes & FILE_ATTRIBUTE_READONLY) facts.permissions = 0444;
  return 0;
}

int removeFile(const char* name) {
  Path path(name);
  if (path.error) return path.error;
  DWORD attributes = path.attributes();
  // On POSIX a file's own permissions do not keep it from being removed.
  bool isReadOnly = hasAttribute(attributes, FILE_ATTRIBUTE_READONLY);
  if (isReadOnly) SetFileAttributesW(path.text(), attributes & ~DWORD(FILE_ATTRIBUTE_READONLY));
  if (hasAttribute(attributes, FILE_ATTRIBUTE_DIRECTORY) ? RemoveDirectoryW(path.text()) : DeleteFileW(path.text())) return 0;
  if (!isReadOnly) return path.failure();
  int cause = lastError();
  SetFileAttributesW(path.text(), attributes);
  return cause;
}

int renameFile(const char* fromName, const char* toName) {
  Path from(fromName), to(toName);
  if (from.error || to.error) return from.error ? from.error : to.error;
  if (from.attributes() == INVALID_FILE_ATTRIBUTES) return from.failure();
  if (to.attributes() != INVALID_FILE_ATTRIBUTES && lstrcmpiW(from.text(), to.text()) != 0) {
    if (from.namesDirectory() != to.namesDirectory()) return to.namesDirectory() ? -isDirectory : -notDirectory;
    // Windows replaces no directory, even an empty one.
    if (to.namesDirectory() && !RemoveDirectoryW(to.text())) return lastError();
  }
  return MoveFileExW(from.text(), to.text(), MOVEFILE_REPLACE_EXISTING) ? 0 : to.failure();
}

int setPermissions(const char* name, int permissions) {
  Path path(name);
  if (path.error) return path.error;
  DWORD attributes = path.attributes();
  if (attributes == INVALID_FILE_ATTRIBUTES) return path.failure();
  attributes = permissions & 0200 ? attributes & ~DWORD(FILE_ATTRIBUTE_READONLY) : attributes | FILE_ATTRIBUTE_READONLY;
  return SetFileAttributesW(path.text(), attributes) ? 0 : lastError();
}

int makeDirectory(const char* name) {
  Path path(name);
  return path.error ? path.error : CreateDirectoryW(path.text(), nullptr) ? 0 : path.failure();
}

int makeTemporaryDirectory(Text& path) {
  WideText parent;
  if (!parent.addAnswer([](wchar_t* text, DWORD room) { return GetTempPathW(room, text); })) return lastError();
  LARGE_INTEGER now;
  QueryPerformanceCounter(&now);
  u64 seed = stir(u64(now.QuadPart), GetCurrentProcessId());
  int result = -exists;
  for (int attempt = 0; attempt < 100 && result == -exists; attempt++) {
    path.clear();
    addNarrowed(path, parent.text());
    path.add("xx-");
    for (int letter = 0; letter < 6; letter++) path.add(&"abcdefghijklmnopqrstuvwxyz0123456789"[(seed = stir(seed, 1)) % 36], 1);
    result = makeDirectory(path.text());
  }
  return result;
}

int listDirectory(const char* name, Text& names) {
  Path path(name);
  if (path.error) return path.error;
  if (path.attributes() == INVALID_FILE_ATTRIBUTES) return path.failure();
  if (!path.namesDirectory()) return -notDirectory;
  path.add(path.text()[path.size() - 1] == L'\\' ? L"*" : L"\\*");
  WIN32_FIND_DATAW entry;
  HANDLE search = FindFirstFileW(path.text(), &entry);
  // The root of an empty drive has not even a dot.
  if (search == INVALID_HANDLE_VALUE) return GetLastError() == ERROR_FILE_NOT_FOUND ? 0 : lastError();
  do {
    if (wcscmp(entry.cFileName, L".") == 0 || wcscmp(entry.cFileName, L"..") == 0) continue;
    addNarrowed(names, entry.cFileName);
    names.addField("");
  } while (FindNextFileW(search, &entry));
  FindClose(search);
  return 0;
}

int findRealPath(const char* name, Text& real) {
  Path path(name);
  if (path.error) return path.error;
  OwnedHandle file(path.open(0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS));
  if (!file.handle) return path.failure();
  WideText found;
  auto follow = [&](wchar_t* text, DWORD room) { return GetFinalPathNameByHandleW(file.handle, text, room, 0); };
  // Some drives cannot say, and those have no links.
  const wchar_t* text = found.addAnswer(follow) ? found.text() : path.text();
  bool isOnNetwork = wcsncmp(text, longNetworkPrefix, 8) == 0;
  if (isOnNetwork) real.add("\\\\");
  addNarrowed(real, text + (isOnNetwork ? 8 : wcsncmp(text, longPrefix, 4) == 0 ? 4 : 0));
  return 0;
}

}  // namespace
}  // namespace xx
