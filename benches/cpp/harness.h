// What every benchmark shares. For each line of standard input, which holds a size, it runs the
// workload once and prints the nanoseconds taken and the checksum.
#pragma once
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <vector>

// Arithmetic that may wrap is unsigned.
using u64 = std::uint64_t;
using i64 = std::int64_t;

inline void serve(u64 (*workload)(int)) {
    for (int size; std::scanf("%d", &size) == 1;) {
        auto start = std::chrono::steady_clock::now();
        u64 checksum = workload(size);
        std::chrono::nanoseconds taken = std::chrono::steady_clock::now() - start;
        std::printf("%lld %lld\n", static_cast<long long>(taken.count()),
                    static_cast<long long>(checksum));
        std::fflush(stdout);
    }
}

struct Random {
    u64 state = 1;
    int below(int bound) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        return static_cast<int>(state >> 33) % bound;
    }
};
