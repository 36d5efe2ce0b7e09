// The slow paths of the allocator: pools are cut from large blocks, and large blocks come from malloc.
#pragma once

#include "system.h"

namespace xx {
namespace {

// Stands before the header of a large block. A library chains them, so that it can free all after a run-time error.
struct alignas(16) LargeBlock {
  LargeBlock* previous;
  LargeBlock* next;
  Size size;
};

#if defined(XX_LIBRARY)
constexpr bool chainsLargeBlocks = true;
#else
constexpr bool chainsLargeBlocks = false;
#endif

#if defined(XX_CHECKS_LEAKS)
constexpr bool checksLeaks = true;
#else
constexpr bool checksLeaks = false;
#endif

struct {
  LargeBlock* newest;
  u64 used;
  // Looked up only once `used` is large.
  u64 limit;
  // What is left of the block that pools are being cut from.
  char* uncut;
  Size uncutSize;
  // With XX_CHECKS_LEAKS: the large blocks in use, and the small ones that have been cut, in use or not.
  Size blocks;
} heap;

static inline void* obtain(u64 size, bool zeroed, Site site) {
  size += sizeof(LargeBlock);
  if (heap.used + size > u64(64) << 20) {
    if (heap.limit == 0) heap.limit = memoryOfMachine();
    if (heap.used + size > heap.limit || size > Size(-1) / 2) outOfMemory(site);
  }
  LargeBlock* block = static_cast<LargeBlock*>(zeroed ? calloc(1, Size(size)) : malloc(Size(size)));
  if (!block) outOfMemory(site);
  if (!zeroed) expectUse(block, Size(size));
  heap.used += size;
  block->size = Size(size);
  if (chainsLargeBlocks) {
    block->previous = nullptr;
    block->next = heap.newest;
    if (heap.newest) heap.newest->previous = block;
    heap.newest = block;
  }
  return block + 1;
}

Header* allocateLarge(u64 size, Site site) {
  if (checksLeaks) heap.blocks++;
  return static_cast<Header*>(obtain(size, false, site));
}

void* allocateZeroed(u64 size, Site site) { return obtain(size, true, site); }

void freeLarge(Header* header) {
  LargeBlock* block = reinterpret_cast<LargeBlock*>(header) - 1;
  heap.used -= block->size;
  if (checksLeaks) heap.blocks--;
  if (chainsLargeBlocks) {
    (block->previous ? block->previous->next : heap.newest) = block->next;
    if (block->next) block->next->previous = block->previous;
  }
  free(block);
}

// Links about a page of new blocks in ascending order, so that objects made together lie together.
FreeBlock* refillPool(u32 sizeClass, Site site) {
  constexpr Size batchSize = 4096;
  if (heap.uncutSize < batchSize) {
    // A program that has used much memory gets chunks that have room for large pages.
    Size chunkSize = (heap.used < u64(4) << 20 ? 64 : 4096) * batchSize - 64;
    heap.uncut = reinterpret_cast<char*>(allocateLarge(chunkSize, site));
    heap.uncutSize = chunkSize;
    if (checksLeaks) heap.blocks--;
  }
  Size size = sizeClass * grain;
  Size batch = batchSize / size * size;
  FreeBlock* first = nullptr;
  for (Size end = batch; end > 0; end -= size) {
    FreeBlock* block = reinterpret_cast<FreeBlock*>(heap.uncut + end - size);
    block->next = first;
    first = block;
  }
  if (checksLeaks) heap.blocks += batch / size;
  heap.uncut += batch;
  heap.uncutSize -= batch;
  return first;
}

static inline Size countBlocksInUse() {
  Size count = heap.blocks;
  for (FreeBlock* pool : pools) {
    for (; pool; pool = pool->next) count--;
  }
  return count;
}

static inline void freeEverything() {
  while (heap.newest) freeLarge(reinterpret_cast<Header*>(heap.newest + 1));
  heap.uncutSize = 0;
  for (FreeBlock*& pool : pools) pool = nullptr;
}

}  // namespace
}  // namespace xx
