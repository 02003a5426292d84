// The C++ version of ../tribe/words.tribe.
#include <string>
#include <string_view>
#include <unordered_map>

#include "harness.h"

namespace {

constexpr std::string_view syllables[] = {"ka",  "lo", "mi",  "ren", "su",  "ta",
                                          "vor", "ne", "shi", "pa",  "dun", "el"};

std::string write_line(Random& random) {
    std::string line;
    for (int word = 0; word < 8; word++) {
        for (int left = random.below(4); left >= 0; left--) line += syllables[random.below(12)];
        line += ' ';
    }
    return line;
}

u64 index_document(Random& random) {
    std::vector<std::string> lines;
    for (int i = 0; i < 5000; i++) lines.push_back(write_line(random));
    std::unordered_map<std::string_view, std::vector<int>> index;
    for (std::size_t number = 0; number < lines.size(); number++) {
        std::string_view line = lines[number];
        std::size_t start = 0;
        for (std::size_t end = 0; end < line.size(); end++) {
            if (line[end] != ' ') continue;
            index[line.substr(start, end - start)].push_back(number);
            start = end + 1;
        }
    }
    u64 checksum = 0;
    for (const auto& [word, numbers] : index) {
        std::string report = std::string(word) + ": " + std::to_string(numbers.size()) +
                             " from line " + std::to_string(numbers[0]);
        u64 hash = 0;
        for (char c : report) hash = hash * 31 + c;
        checksum += hash;
    }
    return checksum;
}

u64 run(int size) {
    Random random;
    u64 checksum = 0;
    for (int i = 0; i < size; i++) checksum = checksum * 31 + index_document(random);
    return checksum;
}

}  // namespace

int main() { serve(run); }
