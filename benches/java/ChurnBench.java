// The Java version of ../tribe/churn.tribe.

final class ChurnBench {
    abstract static class Tree {
        abstract Tree mirror();
        abstract long weigh();
    }
    static final class Leaf extends Tree {
        final int weight;
        Leaf(int weight) { this.weight = weight; }
        Tree mirror() { return new Leaf(weight + 1); }
        long weigh() { return weight; }
    }
    static final class Fork extends Tree {
        final Tree left, right;
        Fork(Tree left, Tree right) {
            this.left = left;
            this.right = right;
        }
        Tree mirror() { return new Fork(right.mirror(), left.mirror()); }
        long weigh() { return 2 * left.weigh() + right.weigh(); }
    }
    static Tree grow(int depth, int seed) {
        if (depth == 0)
            return new Leaf(seed);
        return new Fork(grow(depth - 1, seed + 1), grow(depth - 1, seed + depth));
    }

    static long run(int size) {
        long checksum = 0;
        for (int i = 0; i < size; i++) {
            Tree tree = grow(3 + i % 10, i);
            checksum = checksum * 31 + tree.mirror().weigh() + tree.weigh();
        }
        return checksum;
    }

    public static void main(String[] args) { Harness.serve(ChurnBench::run); }
}
