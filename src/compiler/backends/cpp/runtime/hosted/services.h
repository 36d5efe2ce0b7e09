// The rarer host calls. A request and its reply are fields, each ended by a zero byte, with numbers in decimal.
#pragma once

#include "output.h"
#include "system.h"

namespace xx {
namespace {

// Kept for hostText.
PlainText reply;

class Request {
 public:
  explicit Request(void* bytes) : next(charactersOf(bytes)), end(next + length(bytes)) {}

  const char* field() {
    const char* zero = static_cast<const char*>(memchr(next, 0, Size(end - next)));
    if (!zero) return "";
    const char* first = next;
    next = zero + 1;
    return first;
  }

  i64 number() { return strtoll(field(), nullptr, 10); }

  Words words(i64 count) {
    Words all = {next, int(count)};
    while (count-- > 0) field();
    return all;
  }

  // After the fields, any bytes may follow.
  const char* next;
  const char* const end;
};

static inline int replyWithNumber(i64 value) {
  reply.addNumberField(value);
  return 0;
}

static inline int serveStatus(Request request) {
  const char* path = request.field();
  FileFacts facts;
  if (int error = examineFile(path, request.number() != 0, facts)) return error;
  reply.addNumberField(facts.kind);
  reply.addNumberField(facts.size);
  reply.addNumberField(facts.modified);
  return replyWithNumber(facts.permissions);
}

static inline int serveRename(Request request) {
  const char* from = request.field();
  return renameFile(from, request.field());
}

static inline int servePermissions(Request request) {
  const char* path = request.field();
  return setPermissions(path, int(request.number()));
}

static inline int replyWithPath(int result, const Text& path) {
  reply.addField(path.text());
  return path.failed ? -other : result;
}

static inline int serveRealPath(Request request) {
  Text path;
  return replyWithPath(findRealPath(request.field(), path), path);
}

static inline int serveTemporaryDirectory() {
  Text path;
  return replyWithPath(makeTemporaryDirectory(path), path);
}

static inline int serveSleep(Request request) {
  hostFlush();
  sleepFor(request.number());
  return 0;
}

static inline int serveRun(Request request) {
  hostFlush();
  restoreTerminal();
  Command command;
  command.timeout = request.number();
  command.captures = request.number() != 0;
  command.directory = request.field();
  i64 wordCount = request.number(), variableCount = request.number();
  command.words = request.words(wordCount);
  command.variables = request.words(variableCount);
  command.input = request.next;
  command.inputSize = Size(request.end - request.next);
  if (wordCount < 1 || !*command.words.first) return -notFound;

  Completion completion;
  if (int error = runCommand(command, completion)) return error;
  reply.addNumberField(completion.status);
  reply.addNumberField(i64(completion.output.size));
  reply.add(completion.output.text(), completion.output.size);
  reply.add(completion.errors.text(), completion.errors.size);
  return 0;
}

static inline int serveKeys(Request request) {
  hostFlush();
  char keys[256];
  int count = readKeys(request.number(), keys, sizeof keys);
  if (count < 0) return count;
  reply.add(keys, Size(count));
  return 0;
}

// `service` is a constant at each call, so a program holds only the services that it asks for.
XX_ALWAYS_INLINE int hostService(int service, void* bytes) {
  Request request(bytes);
  reply.clear();
  switch (service) {
    case statusService: return serveStatus(request);
    case renameService: return serveRename(request);
    case permissionsService: return servePermissions(request);
    case realPathService: return serveRealPath(request);
    case temporaryDirectoryService: return serveTemporaryDirectory();
    case platformService: return reply.addField(systemName), 0;
    case sleepService: return serveSleep(request);
    case zoneOffsetService: return replyWithNumber(zoneOffsetAt(request.number()));
    case runService: return serveRun(request);
    case isTerminalService: return replyWithNumber(isTerminal(int(request.number())));
    case readKeysService: return serveKeys(request);
    default: return -other;
  }
}

}  // namespace
}  // namespace xx
