// The Java version of ../tribe/ast.tribe.
import java.util.ArrayList;

final class AstBench {
    static final class Machine {
        final long[] stack = new long[1024];
        int frame;
        final Node[] functions = new Node[5];
        long call(int function, long argument) {
            frame += 3;
            stack[frame] = argument;
            long result = functions[function].eval(this);
            frame -= 3;
            return result;
        }
    }

    abstract static class Node { abstract long eval(Machine m); }
    static final class Number extends Node {
        final long value;
        Number(long value) { this.value = value; }
        long eval(Machine m) { return value; }
    }
    static final class Variable extends Node {
        final int slot;
        Variable(int slot) { this.slot = slot; }
        long eval(Machine m) { return m.stack[m.frame + slot]; }
    }
    abstract static class Binary extends Node {
        final Node left, right;
        Binary(Node left, Node right) {
            this.left = left;
            this.right = right;
        }
    }
    static final class Add extends Binary {
        Add(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) + right.eval(m); }
    }
    static final class Subtract extends Binary {
        Subtract(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) - right.eval(m); }
    }
    static final class Multiply extends Binary {
        Multiply(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) * right.eval(m); }
    }
    static final class Divide extends Binary {
        Divide(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) / right.eval(m); }
    }
    static final class Remainder extends Binary {
        Remainder(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) % right.eval(m); }
    }
    static final class Less extends Binary {
        Less(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) < right.eval(m) ? 1 : 0; }
    }
    static final class Equal extends Binary {
        Equal(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) == right.eval(m) ? 1 : 0; }
    }
    static final class And extends Binary {
        And(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) != 0 ? right.eval(m) : 0; }
    }
    static final class Not extends Node {
        final Node operand;
        Not(Node operand) { this.operand = operand; }
        long eval(Machine m) { return operand.eval(m) == 0 ? 1 : 0; }
    }
    static final class If extends Node {
        final Node test, yes, no;
        If(Node test, Node yes, Node no) {
            this.test = test;
            this.yes = yes;
            this.no = no;
        }
        long eval(Machine m) { return test.eval(m) != 0 ? yes.eval(m) : no.eval(m); }
    }
    static final class Mask extends Binary {
        Mask(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) & right.eval(m); }
    }
    static final class Xor extends Binary {
        Xor(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) ^ right.eval(m); }
    }
    static final class Shift extends Binary {
        Shift(Node left, Node right) { super(left, right); }
        long eval(Machine m) { return left.eval(m) >> right.eval(m); }
    }
    static final class Assign extends Node {
        final int slot;
        final Node value;
        Assign(int slot, Node value) {
            this.slot = slot;
            this.value = value;
        }
        long eval(Machine m) {
            long result = value.eval(m);
            m.stack[m.frame + slot] = result;
            return result;
        }
    }
    static final class Block extends Node {
        final Node[] steps;
        Block(Node[] steps) { this.steps = steps; }
        long eval(Machine m) {
            long result = 0;
            for (Node step : steps) result = step.eval(m);
            return result;
        }
    }
    static final class While extends Binary {
        While(Node left, Node right) { super(left, right); }
        long eval(Machine m) {
            while (left.eval(m) != 0) right.eval(m);
            return 0;
        }
    }
    static final class Call extends Node {
        final int function;
        final Node argument;
        Call(int function, Node argument) {
            this.function = function;
            this.argument = argument;
        }
        long eval(Machine m) { return m.call(function, argument.eval(m)); }
    }

    static final class Parser {
        final String source;
        int position;
        Parser(String source) { this.source = source; }
        char peek() {
            while (source.charAt(position) == ' ') position++;
            return source.charAt(position);
        }
        char next() {
            char token = peek();
            position++;
            return token;
        }
        Node parse() {
            char token = next();
            switch (token) {
                case '+':
                    return new Add(parse(), parse());
                case '-':
                    return new Subtract(parse(), parse());
                case '*':
                    return new Multiply(parse(), parse());
                case '/':
                    return new Divide(parse(), parse());
                case '%':
                    return new Remainder(parse(), parse());
                case '<':
                    return new Less(parse(), parse());
                case '=':
                    return new Equal(parse(), parse());
                case '&':
                    return new And(parse(), parse());
                case '!':
                    return new Not(parse());
                case '?':
                    return new If(parse(), parse(), parse());
                case '.':
                    return new Mask(parse(), parse());
                case '^':
                    return new Xor(parse(), parse());
                case '>':
                    return new Shift(parse(), parse());
                case ':':
                    return new Assign(next() - 'a', parse());
                case '@':
                    return new While(parse(), parse());
                case '{':
                    ArrayList<Node> steps = new ArrayList<>();
                    while (peek() != '}') steps.add(parse());
                    next();
                    return new Block(steps.toArray(new Node[0]));
            }
            if (token >= 'a')
                return new Variable(token - 'a');
            if (token >= 'A')
                return new Call(token - 'A', parse());
            long value = token - '0';
            while (source.charAt(position) != ' ') value = value * 10 + (next() - '0');
            return new Number(value);
        }
    }

    static long run(int size) {
        Machine machine = new Machine();
        machine.functions[0] = new Parser("? < a 2 a + A - a 1 A - a 2 ").parse();
        machine.functions[1] =
            new Parser("{ :b 0 @ ! = a 1 { :a ? . a 1 + * a 3 1 > a 1 :b + b 1 } b }").parse();
        machine.functions[2] =
            new Parser("{ :b 2 :c 1 @ & c ! < a * b b { :c ! = % a b 0 :b + b 1 } c }").parse();
        machine.functions[3] =
            new Parser("{ :b 0 @ a { :b ^ * b 31 % a 10 :a / a 10 } b }").parse();
        machine.functions[4] =
            new Parser("{ :b 0 @ a { :b + b + + A % a 12 B a + C a D a :a - a 1 } b }").parse();
        return machine.call(4, size);
    }

    public static void main(String[] args) { Harness.serve(AstBench::run); }
}
