// The C++ version of ../tribe/closures.tribe.
#include <algorithm>
#include <functional>

#include "harness.h"

namespace {

using Action = std::function<void(i64)>;
struct Stream {
    virtual ~Stream() = default;
    virtual void each(const Action& action) const = 0;
};
using Ptr = std::unique_ptr<Stream>;

struct Range final : Stream {
    int count;
    explicit Range(int count) : count(count) {}
    void each(const Action& action) const override {
        for (int i = 0; i < count; i++) action(i);
    }
};
struct Mapped final : Stream {
    Ptr source;
    std::function<i64(i64)> change;
    Mapped(Ptr source, std::function<i64(i64)> change)
        : source(std::move(source)), change(std::move(change)) {}
    void each(const Action& action) const override {
        source->each([&](i64 x) { action(change(x)); });
    }
};
struct Filtered final : Stream {
    Ptr source;
    std::function<bool(i64)> keep;
    Filtered(Ptr source, std::function<bool(i64)> keep)
        : source(std::move(source)), keep(std::move(keep)) {}
    void each(const Action& action) const override {
        source->each([&](i64 x) {
            if (keep(x)) action(x);
        });
    }
};
struct Sample {
    i64 value;
};

Ptr add_stage(Ptr source, int kind, i64 k) {
    if (kind == 0) return std::make_unique<Mapped>(std::move(source), [k](i64 x) { return x + k; });
    if (kind == 1)
        return std::make_unique<Mapped>(std::move(source), [k](i64 x) { return x * k & 1048575; });
    if (kind == 2)
        return std::make_unique<Mapped>(std::move(source), [](i64 x) { return x ^ x >> 3; });
    if (kind == 3)
        return std::make_unique<Filtered>(std::move(source),
                                          [k](i64 x) { return (x & 15) != (k & 15); });
    return std::make_unique<Filtered>(std::move(source), [k](i64 x) { return x > k; });
}

u64 run(int size) {
    Random random;
    u64 checksum = 0;
    for (int i = 0; i < size; i++) {
        Ptr stream = std::make_unique<Range>(1000);
        for (int stage = 0; stage < 6; stage++) {
            int kind = random.below(5);
            stream = add_stage(std::move(stream), kind, 2 * random.below(50) + 1);
        }
        i64 count = 0;
        std::vector<Sample> samples;
        stream->each([&](i64 x) {
            if (count++ % 16 == 0) samples.push_back({x});
        });
        std::stable_sort(samples.begin(), samples.end(),
                         [](Sample a, Sample b) { return a.value % 1000 < b.value % 1000; });
        for (Sample sample : samples) checksum = checksum * 31 + sample.value;
        checksum += count;
    }
    return checksum;
}

}  // namespace

int main() { serve(run); }
