// The slow paths of the allocator on a board: first fit in one region, with neighbouring holes joined.
#pragma once

#include "board.h"

namespace xx {
namespace {

const xxvm_board* board;

// Every size is a multiple of this one's, so whatever is left of a hole can hold its own description.
struct __attribute__((aligned(grain), may_alias)) Hole {
  Hole* next;
  Size size;
};

// Stands before the header of a block that is too large for a pool.
struct __attribute__((aligned(grain), may_alias)) LargeBlock {
  Size size;
};

// By ascending address.
Hole* holes;

constexpr Size rounded(Size size) { return (size + sizeof(Hole) - 1) & ~(sizeof(Hole) - 1); }

static inline void clearHeap() {
  for (FreeBlock*& pool : pools) pool = nullptr;
  Address first = rounded(Address(board->heap)), end = (Address(board->heap) + board->heap_size) & ~(sizeof(Hole) - 1);
  holes = first < end ? reinterpret_cast<Hole*>(first) : nullptr;
  if (holes) *holes = {nullptr, end - first};
}

static inline void joinWithNext(Hole* hole) {
  if (Address(hole) + hole->size == Address(hole->next)) *hole = {hole->next->next, hole->size + hole->next->size};
}

// Gives a hole at or below the block. The search starts from `lower`, if that is one too.
XX_OUTLINE Hole* giveBack(void* block, Size size, Hole* lower) {
  if (Address(lower) > Address(block)) lower = nullptr;
  Hole** link = lower ? &lower->next : &holes;
  for (; *link && Address(*link) < Address(block); link = &lower->next) lower = *link;
  Hole* hole = static_cast<Hole*>(block);
  *hole = {*link, size};
  *link = hole;
  joinWithNext(hole);
  if (!lower) return hole;
  joinWithNext(lower);
  return lower->next == hole ? hole : lower;
}

// Memory that waits in the pool of one size is of no use to another, so this is tried before giving up.
XX_RARE bool emptyPools() {
  Hole* last = nullptr;
  for (Size sizeClass = 0; sizeClass <= largestPooled / grain; sizeClass++) {
    while (FreeBlock* block = pools[sizeClass]) {
      pools[sizeClass] = block->next;
      last = giveBack(block, rounded(sizeClass * grain), last);
    }
  }
  return last;
}

XX_OUTLINE void* takeFromHoles(Size size, Site site) {
  do {
    for (Hole** link = &holes; Hole* hole = *link; link = &hole->next) {
      if (hole->size < size) continue;
      Hole rest = {hole->next, hole->size - size};
      *link = rest.size == 0 ? rest.next : reinterpret_cast<Hole*>(reinterpret_cast<char*>(hole) + size);
      if (rest.size > 0) **link = rest;
      return hole;
    }
  } while (emptyPools());
  outOfMemory(site);
}

// One block at a time: a board has no memory to spare for blocks that nobody has asked for.
FreeBlock* refillPool(u32 sizeClass, Site site) {
  FreeBlock* block = static_cast<FreeBlock*>(takeFromHoles(rounded(sizeClass * grain), site));
  block->next = nullptr;
  return block;
}

Header* allocateLarge(u64 size, Site site) {
  if (size > Size(-1) / 2) outOfMemory(site);
  Size whole = rounded(sizeof(LargeBlock) + Size(size));
  LargeBlock* block = static_cast<LargeBlock*>(takeFromHoles(whole, site));
  block->size = whole;
  return reinterpret_cast<Header*>(block + 1);
}

void* allocateZeroed(u64 size, Site site) { return __builtin_memset(allocateLarge(size, site), 0, Size(size)); }

void freeLarge(Header* header) {
  LargeBlock* block = reinterpret_cast<LargeBlock*>(header) - 1;
  giveBack(block, block->size, nullptr);
}

}  // namespace
}  // namespace xx
