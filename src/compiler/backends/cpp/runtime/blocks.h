// Heap blocks: their headers, their owner counts, and the quick paths of the allocator. The platform has the slow ones.
// A box holds one object and a buffer holds the elements of an array or a string. Pointers point past the header.
#pragma once

namespace xx {
namespace {

// A type for each word tells the compiler that nothing else overlaps it, so a length stays in a register in a loop.
enum Owners : int {};
enum Length : int {};
enum Capacity : int {};
enum SizeClass : u32 {};

struct Header {
  Owners owners;
  // In a box: the number of observers.
  Length length;
  // In a box: its state.
  Capacity capacity;
  // The block's size in grains if it comes from a pool, else 0.
  SizeClass sizeClass;
};

// A literal. Its second owner keeps it from being changed or freed.
template <class Element, Size count>
struct alignas(8) Literal {
  Header header;
  Element values[count];
};

constexpr SizeClass literalClass = SizeClass(~0u);

constexpr Header literalHeader(int length) { return {Owners(2), Length(length), Capacity(length), literalClass}; }

// A board keeps its literals in flash, where their owners cannot be counted. They always have 2.
template <class Element>
constexpr Element* inFlash(const Element* values) {
  return const_cast<Element*>(values);
}

XX_INLINE Header& headerOf(void* block) { return static_cast<Header*>(block)[-1]; }

XX_INLINE int owners(void* block) { return headerOf(block).owners; }
XX_INLINE int length(void* buffer) { return headerOf(buffer).length; }
XX_INLINE int capacity(void* buffer) { return headerOf(buffer).capacity; }
XX_INLINE int observers(void* box) { return headerOf(box).length; }
XX_INLINE int state(void* box) { return headerOf(box).capacity; }

XX_INLINE void setOwners(void* block, int value) {
  bool isInFlash = isFreestanding && headerOf(block).sizeClass == literalClass;
  if (!isInFlash) headerOf(block).owners = Owners(value);
}

XX_INLINE void setLength(void* buffer, int value) { headerOf(buffer).length = Length(value); }
XX_INLINE void setCapacity(void* buffer, int value) { headerOf(buffer).capacity = Capacity(value); }
XX_INLINE void setObservers(void* box, int value) { headerOf(box).length = Length(value); }
XX_INLINE void setState(void* box, int value) { headerOf(box).capacity = Capacity(value); }

XX_INLINE void addOwner(void* block) { setOwners(block, int(u32(owners(block)) + 1)); }
XX_INLINE void addObserver(void* box) { setObservers(box, int(u32(observers(box)) + 1)); }

// These say whether the last one has gone.

XX_INLINE bool dropOwner(void* block) {
  int left = int(u32(owners(block)) - 1);
  setOwners(block, left);
  return left <= 0;
}

XX_INLINE bool dropObserver(void* box) {
  int left = int(u32(observers(box)) - 1);
  setObservers(box, left);
  return left <= 0;
}

// A buffer is pinned while there is a reference into it.
XX_INLINE void pin(void* buffer) { dropOwner(buffer); }
XX_INLINE void unpin(void* buffer) { addOwner(buffer); }
XX_INLINE bool isPinned(void* buffer) { return XX_UNLIKELY(owners(buffer) <= 0); }
XX_INLINE bool isShared(void* buffer) { return XX_UNLIKELY(owners(buffer) > 1); }

XX_INLINE bool cannotHold(void* buffer, int count) {
  return XX_UNLIKELY(owners(buffer) != 1) || XX_UNLIKELY(u32(capacity(buffer)) < u32(count));
}

XX_INLINE void checkAlive(void* box, Site site) {
  checkPointer(box, site);
  if (XX_UNLIKELY(owners(box) == 0)) fault(site, "dangling pointer", "the target has ended");
}

// Small blocks come from a pool for each size. The sanitizers must see every block, so they get no pools.

constexpr Size grain = 8;
#if defined(XX_SANITIZED)
constexpr Size largestPooled = 0;
#else
constexpr Size largestPooled = isFreestanding ? 128 : 512;
#endif

struct __attribute__((may_alias)) FreeBlock {
  FreeBlock* next;
};

FreeBlock* pools[largestPooled / grain + 1];

XX_OUTLINE FreeBlock* refillPool(u32 sizeClass, Site site);
XX_OUTLINE __attribute__((malloc, returns_nonnull)) Header* allocateLarge(u64 size, Site site);
XX_OUTLINE void freeLarge(Header* header);

XX_INLINE Header* takeFromPool(u32 sizeClass, Site site) {
  FreeBlock* block = pools[sizeClass];
  if (XX_UNLIKELY(!block)) block = refillPool(sizeClass, site);
  pools[sizeClass] = block->next;
  return reinterpret_cast<Header*>(block);
}

XX_INLINE void returnToPool(Header* header, u32 sizeClass) {
  // The memory may next hold another type, so no access to the old contents may be moved past this point.
  __asm__ volatile("" : : "r"(header) : "memory");
  FreeBlock* block = reinterpret_cast<FreeBlock*>(header);
  block->next = pools[sizeClass];
  pools[sizeClass] = block;
}

constexpr u32 sizeClassOf(u64 size) { return size <= largestPooled ? u32((size + grain - 1) / grain) : 0; }

template <class Object>
XX_INLINE Object* newBox(Site site) {
  constexpr u64 size = sizeof(Header) + u64(sizeof(Object));
  constexpr u32 sizeClass = sizeClassOf(size);
  Header* header = sizeClass ? takeFromPool(sizeClass, site) : allocateLarge(size, site);
  *header = {Owners(1), Length(1), Capacity(0), SizeClass(sizeClass)};
  return reinterpret_cast<Object*>(header + 1);
}

XX_OUTLINE __attribute__((malloc, returns_nonnull)) Header* allocateBuffer(u32 count, Size elementSize, Site site) {
  if (count > 0x7fffffff) outOfMemory(site);
  u64 size = sizeof(Header) + u64(count) * elementSize;
  // Even classes only: fewer pools are in use, and a short string has room to grow.
  u32 sizeClass = (sizeClassOf(size) + 1) & ~1u;
  Header* header = sizeClass ? takeFromPool(sizeClass, site) : allocateLarge(size, site);
  header->capacity = Capacity(sizeClass && elementSize == 1 ? sizeClass * grain - sizeof(Header) : count);
  header->sizeClass = SizeClass(sizeClass);
  return header;
}

template <class Element>
XX_INLINE Element* newBuffer(int count, Site site) {
  Header* header = allocateBuffer(u32(count), sizeof(Element), site);
  header->owners = Owners(1);
  header->length = Length(0);
  return reinterpret_cast<Element*>(header + 1);
}

// An array loses or gains its first element by moving its header. The distance from the block's own start then stands
// before the header, and is long enough to leave the block's own header whole.

constexpr SizeClass slidClass = SizeClass(1u << 31);
constexpr Size leastSlide = sizeof(Header) + 8;

XX_INLINE Size slideOf(void* buffer) {
  Size distance = 0;
  if (headerOf(buffer).sizeClass == slidClass)
    __builtin_memcpy(&distance, static_cast<char*>(buffer) - leastSlide, sizeof distance);
  return distance;
}

static inline void* slideBuffer(void* buffer, void* second, int count) {
  auto step = count * (static_cast<char*>(second) - static_cast<char*>(buffer));
  Size distance = slideOf(buffer) + Size(step);
  if (distance < leastSlide || distance > Size(-1) / 2) return buffer;
  void* start = static_cast<char*>(buffer) + step;
  Header header = {Owners(1), Length(length(buffer) - count), Capacity(capacity(buffer) - count), slidClass};
  // Elements become a header and the other way round, so no access to either may be moved across.
  __asm__ volatile("" : : "r"(buffer) : "memory");
  __builtin_memcpy(static_cast<char*>(start) - leastSlide, &distance, sizeof distance);
  headerOf(start) = header;
  __asm__ volatile("" : "+r"(start) : : "memory");
  return start;
}

XX_OUTLINE void freeUnpooled(void* block) {
  Header* header = &headerOf(static_cast<char*>(block) - slideOf(block));
  if (largestPooled > 0 && header->sizeClass != 0) returnToPool(header, header->sizeClass);
  else freeLarge(header);
}

XX_INLINE void freeBlock(void* block) {
  Header* header = &headerOf(block);
  if (largestPooled > 0 && XX_LIKELY(int(header->sizeClass) > 0)) returnToPool(header, header->sizeClass);
  else freeUnpooled(block);
}

template <class Object>
XX_INLINE void freeBox(void* box) {
  constexpr u32 sizeClass = sizeClassOf(sizeof(Header) + u64(sizeof(Object)));
  if (sizeClass) returnToPool(&headerOf(box), sizeClass);
  else freeLarge(&headerOf(box));
}

// For a global too large for the executable's own image.
XX_OUTLINE void* allocateZeroed(u64 size, Site site);

template <class Element>
XX_INLINE void copyElements(void* to, const void* from, int count) {
  __builtin_memmove(to, from, u32(count) * sizeof(Element));
}

template <class Element>
XX_INLINE void clearElements(void* first, int count) {
  __builtin_memset(first, 0, u32(count) * sizeof(Element));
}

[[noreturn]] XX_ALWAYS_INLINE void fail(Site site, const char* kind, void* details) {
  report(site, kind, details, u32(length(details)));
  __builtin_unreachable();
}

// A trail is a count and that many indices into `sites`, innermost first. A library's line is 0 there.
static inline Site siteOfTrail(const void* trail, const Site* sites, Site otherwise) {
  const int* words = static_cast<const int*>(trail);
  for (int index = 1; index <= words[0]; index++) {
    if (sites[words[index]] != 0) return sites[words[index]];
  }
  return otherwise;
}

}  // namespace
}  // namespace xx
