// The C++ version of ../tribe/graph.tribe.

#include "harness.h"

namespace {

struct Node {
    std::vector<Node*> neighbours;
    int seen = 0;
    i64 distance = 0;
    virtual ~Node() = default;
    virtual int delay() = 0;
};
struct Junction final : Node {
    int delay() override { return 1; }
};
struct Town final : Node {
    int people;
    explicit Town(int people) : people(people) {}
    int delay() override { return 2 + people / 1000; }
};
struct Toll final : Node {
    int passed = 0;
    int delay() override { return 3 + ++passed % 4; }
};

void link(Node& a, Node& b) {
    a.neighbours.push_back(&b);
    b.neighbours.push_back(&a);
}

i64 search(Node& start, int mark) {
    start.seen = mark;
    start.distance = 0;
    std::vector<Node*> queue{&start};
    i64 total = 0;
    for (std::size_t head = 0; head < queue.size(); head++) {
        Node* node = queue[head];
        total += node->distance;
        for (Node* next : node->neighbours) {
            if (next->seen == mark) continue;
            next->seen = mark;
            next->distance = node->distance + next->delay();
            queue.push_back(next);
        }
    }
    return total;
}

u64 run(int size) {
    Random random;
    std::vector<std::unique_ptr<Node>> nodes;
    const int count = 20000;
    for (int i = 0; i < count; i++) {
        int kind = random.below(4);
        if (kind == 0)
            nodes.push_back(std::make_unique<Town>(random.below(9000)));
        else if (kind == 1)
            nodes.push_back(std::make_unique<Toll>());
        else
            nodes.push_back(std::make_unique<Junction>());
    }
    for (int i = 0; i < count; i++) {
        link(*nodes[i], *nodes[(i + 1) % count]);
        link(*nodes[i], *nodes[random.below(count)]);
    }
    u64 checksum = 0;
    for (int mark = 1; mark <= size; mark++)
        checksum = checksum * 31 + search(*nodes[random.below(count)], mark);
    return checksum;
}

}  // namespace

int main() { serve(run); }
