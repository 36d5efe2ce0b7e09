// A `proc` that is lent to C as a function pointer. faults.h has the rest, which keeps errors from unwinding through C.
#pragma once

namespace xx {
namespace {

// One for each parameter of an extern that takes a function. `closure` is null unless a call of that extern is running.
struct Callback {
  void* closure;
  Site site;
  // Where the stack was then. A call from C that is not below it is on another thread.
  Address stack;
};

// It lasts for one call into C. A callback may make the same call again, so it puts back what it found.
class Lending {
 public:
  Lending(Callback& lent, void* closure, Site site) : callback(lent), before(lent), isNull(!closure) {
    if (closure) callback = {closure, site, stackPointer()};
  }
  Lending(const Lending&) = delete;
  ~Lending() { callback = before; }

  template <class Function>
  Function* as(Function* function) const {
    return isNull ? nullptr : function;
  }

 private:
  Callback& callback;
  const Callback before;
  const bool isNull;
};

XX_OUTLINE void runCallback(const Callback& callback, void (*body)(void*), void* context);

template <class Body>
static inline void callBack(const Callback& callback, Body body) {
  runCallback(callback, [](void* context) { (*static_cast<Body*>(context))(); }, &body);
}

// Follows every call into C in a program that has callbacks, and ends the program if one of them has asked for that.
XX_OUTLINE void returnFromC(Site site);

// An `extern class` has 64 bits on every target, and C's pointer is in the first of them.

XX_INLINE void* pointerIn(const void* opaque) { return readWord<void*>(static_cast<const char*>(opaque)); }

template <class Opaque>
XX_INLINE Opaque opaqueOf(void* pointer) {
  Opaque opaque = {};
  __builtin_memcpy(&opaque, &pointer, sizeof pointer);
  return opaque;
}

}  // namespace
}  // namespace xx
