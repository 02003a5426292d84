// Linked into a second, untimed copy of each program. At exit it prints the most bytes that the
// program held at once, which is the workload's live data without any allocator's overhead.
#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstdlib>

namespace {
constexpr std::size_t prefix = alignof(std::max_align_t);
std::size_t live, peak;
struct Report {
    ~Report() { std::printf("%zu\n", peak); }
} report;
}  // namespace

void* operator new(std::size_t size) {
    auto* block = static_cast<char*>(std::malloc(prefix + size));
    if (!block) std::abort();
    *reinterpret_cast<std::size_t*>(block) = size;
    peak = std::max(peak, live += size);
    return block + prefix;
}

void operator delete(void* pointer) noexcept {
    if (!pointer) return;
    char* block = static_cast<char*>(pointer) - prefix;
    live -= *reinterpret_cast<std::size_t*>(block);
    std::free(block);
}

void operator delete(void* pointer, std::size_t) noexcept { operator delete(pointer); }
