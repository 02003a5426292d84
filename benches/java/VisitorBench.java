// The Java version of ../tribe/visitor.tribe.

final class VisitorBench {
    abstract static class Visitor {
        abstract void literal(Literal e);
        abstract void name(Name e);
        abstract void negate(Negate e);
        abstract void sum(Sum e);
        abstract void product(Product e);
    }
    abstract static class Expr { abstract void accept(Visitor v); }
    static final class Literal extends Expr {
        final long value;
        Literal(long value) { this.value = value; }
        void accept(Visitor v) { v.literal(this); }
    }
    static final class Name extends Expr {
        final int index;
        Name(int index) { this.index = index; }
        void accept(Visitor v) { v.name(this); }
    }
    static final class Negate extends Expr {
        final Expr operand;
        Negate(Expr operand) { this.operand = operand; }
        void accept(Visitor v) { v.negate(this); }
    }
    static final class Sum extends Expr {
        final Expr left, right;
        Sum(Expr left, Expr right) {
            this.left = left;
            this.right = right;
        }
        void accept(Visitor v) { v.sum(this); }
    }
    static final class Product extends Expr {
        final Expr left, right;
        Product(Expr left, Expr right) {
            this.left = left;
            this.right = right;
        }
        void accept(Visitor v) { v.product(this); }
    }
    static Expr grow(int leaves, Random random) {
        if (leaves == 1) {
            if (random.below(2) == 0)
                return new Name(random.below(8));
            return new Literal(random.below(9) + 1);
        }
        int kind = random.below(8);
        if (kind == 0)
            return new Negate(grow(leaves, random));
        int split = 1 + random.below(leaves - 1);
        Expr left = grow(split, random);
        Expr right = grow(leaves - split, random);
        if (kind < 6)
            return new Sum(left, right);
        return new Product(left, right);
    }

    static final class Cost extends Visitor {
        long total;
        void literal(Literal e) { total += 1; }
        void name(Name e) { total += 2; }
        void negate(Negate e) {
            total += 1;
            e.operand.accept(this);
        }
        void sum(Sum e) {
            total += 1;
            e.left.accept(this);
            e.right.accept(this);
        }
        void product(Product e) {
            total += 3;
            e.left.accept(this);
            e.right.accept(this);
        }
    }
    static final class Evaluate extends Visitor {
        final long[] values = new long[8];
        long result;
        long of(Expr e) {
            e.accept(this);
            return result;
        }
        void literal(Literal e) { result = e.value; }
        void name(Name e) { result = values[e.index]; }
        void negate(Negate e) { result = -of(e.operand); }
        void sum(Sum e) { result = of(e.left) + of(e.right); }
        void product(Product e) { result = of(e.left) * of(e.right); }
    }
    // Replaces one name by a value, and folds the constants.
    static final class Specialise extends Visitor {
        final int index;
        final long value;
        Expr result;
        Specialise(int index, long value) {
            this.index = index;
            this.value = value;
        }
        Expr of(Expr e) {
            e.accept(this);
            return result;
        }
        void literal(Literal e) { result = new Literal(e.value); }
        void name(Name e) {
            if (e.index == index)
                result = new Literal(value);
            else
                result = new Name(e.index);
        }
        void negate(Negate e) {
            Expr operand = of(e.operand);
            if (operand instanceof Literal a)
                result = new Literal(-a.value);
            else
                result = new Negate(operand);
        }
        void sum(Sum e) {
            Expr left = of(e.left);
            Expr right = of(e.right);
            if (left instanceof Literal a && right instanceof Literal b)
                result = new Literal(a.value + b.value);
            else
                result = new Sum(left, right);
        }
        void product(Product e) {
            Expr left = of(e.left);
            Expr right = of(e.right);
            if (left instanceof Literal a && right instanceof Literal b)
                result = new Literal(a.value * b.value);
            else
                result = new Product(left, right);
        }
    }

    static long run(int size) {
        Expr tree = grow(5000, new Random());
        Evaluate evaluate = new Evaluate();
        Cost cost = new Cost();
        long checksum = 0;
        for (int i = 0; i < size; i++) {
            evaluate.values[i % 8] = i;
            Expr special = new Specialise(i % 8, i + 1).of(tree);
            tree.accept(cost);
            special.accept(cost);
            checksum = checksum * 31 + evaluate.of(tree) + evaluate.of(special);
        }
        return checksum + cost.total;
    }

    public static void main(String[] args) { Harness.serve(VisitorBench::run); }
}
