// The C++ version of ../tribe/churn.tribe.

#include "harness.h"

namespace {

struct Tree;
using Ptr = std::unique_ptr<Tree>;
struct Tree {
    virtual ~Tree() = default;
    virtual Ptr mirror() const = 0;
    virtual i64 weigh() const = 0;
};
struct Leaf final : Tree {
    int weight;
    explicit Leaf(int weight) : weight(weight) {}
    Ptr mirror() const override { return std::make_unique<Leaf>(weight + 1); }
    i64 weigh() const override { return weight; }
};
struct Fork final : Tree {
    Ptr left, right;
    Fork(Ptr left, Ptr right) : left(std::move(left)), right(std::move(right)) {}
    Ptr mirror() const override { return std::make_unique<Fork>(right->mirror(), left->mirror()); }
    i64 weigh() const override { return 2 * left->weigh() + right->weigh(); }
};

Ptr grow(int depth, int seed) {
    if (depth == 0) return std::make_unique<Leaf>(seed);
    return std::make_unique<Fork>(grow(depth - 1, seed + 1), grow(depth - 1, seed + depth));
}

u64 run(int size) {
    u64 checksum = 0;
    for (int i = 0; i < size; i++) {
        Ptr tree = grow(3 + i % 10, i);
        checksum = checksum * 31 + tree->mirror()->weigh() + tree->weigh();
    }
    return checksum;
}

}  // namespace

int main() { serve(run); }
