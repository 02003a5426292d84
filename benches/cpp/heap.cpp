// The C++ version of ../tribe/heap.tribe.

#include "harness.h"

namespace {

struct Section;
using Ptr = std::unique_ptr<Section>;
struct Section {
    Ptr first, second;
    int words;
    Section(Ptr first, Ptr second, int words)
        : first(std::move(first)), second(std::move(second)), words(words) {}
    i64 length() const { return first ? words + first->length() + second->length() : words; }
};

Ptr write(int depth, int words) {
    if (depth == 0) return std::make_unique<Section>(nullptr, nullptr, words);
    return std::make_unique<Section>(write(depth - 1, words + 1), write(depth - 1, words + 2),
                                     words);
}

struct Archive {
    std::vector<Ptr> documents;
    Random random;
    explicit Archive(int size) : documents(size) {
        for (int i = 0; i < size; i++) documents[i] = write(4, i);
    }
    u64 revise(int drafts) {
        u64 checksum = 0;
        for (int i = 0; i < drafts; i++) {
            Ptr draft = write(4, i);
            checksum = checksum * 31 + draft->length();
            if (i % 8 == 0) {
                int slot = random.below(documents.size());
                checksum += documents[slot]->words;
                documents[slot] = std::move(draft);
            }
        }
        return checksum;
    }
};

u64 run(int size) {
    static Archive archive(size);
    return archive.revise(1000000);
}

}  // namespace

int main() { serve(run); }
