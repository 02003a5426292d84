// The C++ version of ../tribe/ast.tribe.
#include <array>

#include "harness.h"

namespace {

struct Machine;
struct Node {
    virtual ~Node() = default;
    virtual i64 eval(Machine& m) const = 0;
};
using Ptr = std::unique_ptr<Node>;

struct Machine {
    std::array<i64, 1024> stack{};
    int frame = 0;
    std::vector<Ptr> functions;
    i64 call(int function, i64 argument) {
        frame += 3;
        stack[frame] = argument;
        i64 result = functions[function]->eval(*this);
        frame -= 3;
        return result;
    }
};

struct Number final : Node {
    i64 value;
    explicit Number(i64 value) : value(value) {}
    i64 eval(Machine&) const override { return value; }
};
struct Variable final : Node {
    int slot;
    explicit Variable(int slot) : slot(slot) {}
    i64 eval(Machine& m) const override { return m.stack[m.frame + slot]; }
};
struct Binary : Node {
    Ptr left, right;
};
struct Add final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) + right->eval(m); }
};
struct Subtract final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) - right->eval(m); }
};
struct Multiply final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) * right->eval(m); }
};
struct Divide final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) / right->eval(m); }
};
struct Remainder final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) % right->eval(m); }
};
struct Less final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) < right->eval(m); }
};
struct Equal final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) == right->eval(m); }
};
struct And final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) ? right->eval(m) : 0; }
};
struct Mask final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) & right->eval(m); }
};
struct Xor final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) ^ right->eval(m); }
};
struct Shift final : Binary {
    i64 eval(Machine& m) const override { return left->eval(m) >> right->eval(m); }
};
struct While final : Binary {
    i64 eval(Machine& m) const override {
        while (left->eval(m)) right->eval(m);
        return 0;
    }
};
struct Not final : Node {
    Ptr operand;
    explicit Not(Ptr operand) : operand(std::move(operand)) {}
    i64 eval(Machine& m) const override { return !operand->eval(m); }
};
struct If final : Node {
    Ptr test, yes, no;
    i64 eval(Machine& m) const override { return test->eval(m) ? yes->eval(m) : no->eval(m); }
};
struct Assign final : Node {
    int slot;
    Ptr value;
    Assign(int slot, Ptr value) : slot(slot), value(std::move(value)) {}
    i64 eval(Machine& m) const override { return m.stack[m.frame + slot] = value->eval(m); }
};
struct Block final : Node {
    std::vector<Ptr> steps;
    i64 eval(Machine& m) const override {
        i64 result = 0;
        for (const Ptr& step : steps) result = step->eval(m);
        return result;
    }
};
struct Call final : Node {
    int function;
    Ptr argument;
    Call(int function, Ptr argument) : function(function), argument(std::move(argument)) {}
    i64 eval(Machine& m) const override { return m.call(function, argument->eval(m)); }
};

struct Parser {
    const char* at;
    char peek() {
        while (*at == ' ') at++;
        return *at;
    }
    char next() {
        peek();
        return *at++;
    }
    template <class T>
    Ptr binary() {
        auto node = std::make_unique<T>();
        node->left = parse();
        node->right = parse();
        return node;
    }
    Ptr parse() {
        char token = next();
        switch (token) {
            case '+':
                return binary<Add>();
            case '-':
                return binary<Subtract>();
            case '*':
                return binary<Multiply>();
            case '/':
                return binary<Divide>();
            case '%':
                return binary<Remainder>();
            case '<':
                return binary<Less>();
            case '=':
                return binary<Equal>();
            case '&':
                return binary<And>();
            case '.':
                return binary<Mask>();
            case '^':
                return binary<Xor>();
            case '>':
                return binary<Shift>();
            case '@':
                return binary<While>();
            case '!':
                return std::make_unique<Not>(parse());
            case '?': {
                auto node = std::make_unique<If>();
                node->test = parse();
                node->yes = parse();
                node->no = parse();
                return node;
            }
            case ':': {
                int slot = next() - 'a';
                return std::make_unique<Assign>(slot, parse());
            }
            case '{': {
                auto block = std::make_unique<Block>();
                while (peek() != '}') block->steps.push_back(parse());
                next();
                return block;
            }
        }
        if (token >= 'a') return std::make_unique<Variable>(token - 'a');
        if (token >= 'A') return std::make_unique<Call>(token - 'A', parse());
        i64 value = token - '0';
        while (*at != ' ') value = value * 10 + (next() - '0');
        return std::make_unique<Number>(value);
    }
};

u64 run(int size) {
    Machine machine;
    for (const char* text : {
             "? < a 2 a + A - a 1 A - a 2 ",
             "{ :b 0 @ ! = a 1 { :a ? . a 1 + * a 3 1 > a 1 :b + b 1 } b }",
             "{ :b 2 :c 1 @ & c ! < a * b b { :c ! = % a b 0 :b + b 1 } c }",
             "{ :b 0 @ a { :b ^ * b 31 % a 10 :a / a 10 } b }",
             "{ :b 0 @ a { :b + b + + A % a 12 B a + C a D a :a - a 1 } b }",
         }) {
        machine.functions.push_back(Parser{text}.parse());
    }
    return machine.call(4, size);
}

}  // namespace

int main() { serve(run); }
