// The C++ version of ../tribe/visitor.tribe.
#include <array>

#include "harness.h"

namespace {

struct Literal;
struct Name;
struct Negate;
struct Sum;
struct Product;
struct Visitor {
    virtual void visit(const Literal& e) = 0;
    virtual void visit(const Name& e) = 0;
    virtual void visit(const Negate& e) = 0;
    virtual void visit(const Sum& e) = 0;
    virtual void visit(const Product& e) = 0;
};
struct Expr {
    virtual ~Expr() = default;
    virtual void accept(Visitor& v) const = 0;
    // Much cheaper than dynamic_cast.
    virtual const Literal* literal() const { return nullptr; }
};
using Ptr = std::unique_ptr<Expr>;

struct Literal final : Expr {
    u64 value;
    explicit Literal(u64 value) : value(value) {}
    void accept(Visitor& v) const override { v.visit(*this); }
    const Literal* literal() const override { return this; }
};
struct Name final : Expr {
    int index;
    explicit Name(int index) : index(index) {}
    void accept(Visitor& v) const override { v.visit(*this); }
};
struct Negate final : Expr {
    Ptr operand;
    explicit Negate(Ptr operand) : operand(std::move(operand)) {}
    void accept(Visitor& v) const override { v.visit(*this); }
};
struct Sum final : Expr {
    Ptr left, right;
    Sum(Ptr left, Ptr right) : left(std::move(left)), right(std::move(right)) {}
    void accept(Visitor& v) const override { v.visit(*this); }
};
struct Product final : Expr {
    Ptr left, right;
    Product(Ptr left, Ptr right) : left(std::move(left)), right(std::move(right)) {}
    void accept(Visitor& v) const override { v.visit(*this); }
};

Ptr grow(int leaves, Random& random) {
    if (leaves == 1) {
        if (random.below(2) == 0) return std::make_unique<Name>(random.below(8));
        return std::make_unique<Literal>(random.below(9) + 1);
    }
    int kind = random.below(8);
    if (kind == 0) return std::make_unique<Negate>(grow(leaves, random));
    int split = 1 + random.below(leaves - 1);
    Ptr left = grow(split, random);
    Ptr right = grow(leaves - split, random);
    if (kind < 6) return std::make_unique<Sum>(std::move(left), std::move(right));
    return std::make_unique<Product>(std::move(left), std::move(right));
}

struct Cost final : Visitor {
    u64 total = 0;
    void visit(const Literal&) override { total += 1; }
    void visit(const Name&) override { total += 2; }
    void visit(const Negate& e) override {
        total += 1;
        e.operand->accept(*this);
    }
    void visit(const Sum& e) override {
        total += 1;
        e.left->accept(*this);
        e.right->accept(*this);
    }
    void visit(const Product& e) override {
        total += 3;
        e.left->accept(*this);
        e.right->accept(*this);
    }
};
struct Evaluate final : Visitor {
    std::array<u64, 8> values{};
    u64 result = 0;
    u64 of(const Ptr& e) {
        e->accept(*this);
        return result;
    }
    void visit(const Literal& e) override { result = e.value; }
    void visit(const Name& e) override { result = values[e.index]; }
    void visit(const Negate& e) override { result = -of(e.operand); }
    void visit(const Sum& e) override { result = of(e.left) + of(e.right); }
    void visit(const Product& e) override { result = of(e.left) * of(e.right); }
};
struct Specialise final : Visitor {
    int index;
    u64 value;
    Ptr result;
    Specialise(int index, u64 value) : index(index), value(value) {}
    Ptr of(const Ptr& e) {
        e->accept(*this);
        return std::move(result);
    }
    void visit(const Literal& e) override { result = std::make_unique<Literal>(e.value); }
    void visit(const Name& e) override {
        if (e.index == index)
            result = std::make_unique<Literal>(value);
        else
            result = std::make_unique<Name>(e.index);
    }
    void visit(const Negate& e) override {
        Ptr operand = of(e.operand);
        if (auto a = operand->literal())
            result = std::make_unique<Literal>(-a->value);
        else
            result = std::make_unique<Negate>(std::move(operand));
    }
    void visit(const Sum& e) override {
        Ptr left = of(e.left), right = of(e.right);
        const Literal *a, *b;
        if ((a = left->literal()) && (b = right->literal()))
            result = std::make_unique<Literal>(a->value + b->value);
        else
            result = std::make_unique<Sum>(std::move(left), std::move(right));
    }
    void visit(const Product& e) override {
        Ptr left = of(e.left), right = of(e.right);
        const Literal *a, *b;
        if ((a = left->literal()) && (b = right->literal()))
            result = std::make_unique<Literal>(a->value * b->value);
        else
            result = std::make_unique<Product>(std::move(left), std::move(right));
    }
};

u64 run(int size) {
    Random random;
    Ptr tree = grow(5000, random);
    Evaluate evaluate;
    Cost cost;
    u64 checksum = 0;
    for (int i = 0; i < size; i++) {
        evaluate.values[i % 8] = i;
        Ptr special = Specialise(i % 8, i + 1).of(tree);
        tree->accept(cost);
        special->accept(cost);
        checksum = checksum * 31 + evaluate.of(tree) + evaluate.of(special);
    }
    return checksum + cost.total;
}

}  // namespace

int main() { serve(run); }
