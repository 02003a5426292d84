// The generator that all versions of the benchmarks share.
final class Random {
    long state = 1;
    int below(int bound) {
        state = state * 6364136223846793005L + 1442695040888963407L;
        return (int) (state >>> 33) % bound;
    }
}
