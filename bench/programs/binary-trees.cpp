#include <cstdio>
#include <cstdlib>
#include <memory>

struct Tree {
  std::unique_ptr<Tree> left, right;

  int count() const { return left ? 1 + left->count() + right->count() : 1; }
};

static std::unique_ptr<Tree> grow(int depth) {
  auto tree = std::make_unique<Tree>();
  if (depth > 0) {
    tree->left = grow(depth - 1);
    tree->right = grow(depth - 1);
  }
  return tree;
}

int main(int, char** argv) {
  int size = std::atoi(argv[1]);
  auto lasting = grow(18);
  for (int depth = 4; depth <= 16; depth += 4) {
    int trees = size << (16 - depth), nodes = 0;
    for (int i = 0; i < trees; i++) nodes += grow(depth)->count();
    std::printf("%d %d %d\n", trees, depth, nodes);
  }
  std::printf("%d\n", lasting->count());
}
