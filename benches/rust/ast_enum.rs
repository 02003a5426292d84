//! ../tribe/ast.tribe as a closed `enum` with `Box`.

mod harness;

type Link = Box<Node>;

struct Machine<'a> {
    stack: Vec<i64>,
    frame: usize,
    functions: &'a [Link],
}

impl Machine<'_> {
    fn call(&mut self, function: usize, argument: i64) -> i64 {
        self.frame += 3;
        self.stack[self.frame] = argument;
        let functions = self.functions;
        let result = functions[function].eval(self);
        self.frame -= 3;
        result
    }
}

enum Node {
    Number(i64),
    Variable(usize),
    Add(Link, Link),
    Subtract(Link, Link),
    Multiply(Link, Link),
    Divide(Link, Link),
    Remainder(Link, Link),
    Less(Link, Link),
    Equal(Link, Link),
    And(Link, Link),
    Mask(Link, Link),
    Xor(Link, Link),
    Shift(Link, Link),
    While(Link, Link),
    Not(Link),
    If(Link, Link, Link),
    Assign(usize, Link),
    Block(Vec<Link>),
    Call(usize, Link),
}

impl Node {
    fn eval(&self, m: &mut Machine) -> i64 {
        match self {
            Node::Number(value) => *value,
            Node::Variable(slot) => m.stack[m.frame + slot],
            Node::Add(left, right) => left.eval(m).wrapping_add(right.eval(m)),
            Node::Subtract(left, right) => left.eval(m).wrapping_sub(right.eval(m)),
            Node::Multiply(left, right) => left.eval(m).wrapping_mul(right.eval(m)),
            Node::Divide(left, right) => left.eval(m) / right.eval(m),
            Node::Remainder(left, right) => left.eval(m) % right.eval(m),
            Node::Less(left, right) => i64::from(left.eval(m) < right.eval(m)),
            Node::Equal(left, right) => i64::from(left.eval(m) == right.eval(m)),
            Node::And(left, right) => {
                if left.eval(m) != 0 {
                    right.eval(m)
                } else {
                    0
                }
            }
            Node::Mask(left, right) => left.eval(m) & right.eval(m),
            Node::Xor(left, right) => left.eval(m) ^ right.eval(m),
            Node::Shift(left, right) => left.eval(m) >> right.eval(m),
            Node::While(left, right) => {
                while left.eval(m) != 0 {
                    right.eval(m);
                }
                0
            }
            Node::Not(operand) => i64::from(operand.eval(m) == 0),
            Node::If(test, yes, no) => {
                if test.eval(m) != 0 {
                    yes.eval(m)
                } else {
                    no.eval(m)
                }
            }
            Node::Assign(slot, value) => {
                let result = value.eval(m);
                m.stack[m.frame + slot] = result;
                result
            }
            Node::Block(steps) => steps.iter().fold(0, |_, step| step.eval(m)),
            Node::Call(function, argument) => {
                let argument = argument.eval(m);
                m.call(*function, argument)
            }
        }
    }
}

struct Parser<'a>(&'a [u8]);

impl Parser<'_> {
    fn peek(&mut self) -> u8 {
        self.0 = self.0.trim_ascii_start();
        self.0[0]
    }

    fn next(&mut self) -> u8 {
        let token = self.peek();
        self.0 = &self.0[1..];
        token
    }

    fn parse(&mut self) -> Link {
        match self.next() {
            b'+' => Box::new(Node::Add(self.parse(), self.parse())),
            b'-' => Box::new(Node::Subtract(self.parse(), self.parse())),
            b'*' => Box::new(Node::Multiply(self.parse(), self.parse())),
            b'/' => Box::new(Node::Divide(self.parse(), self.parse())),
            b'%' => Box::new(Node::Remainder(self.parse(), self.parse())),
            b'<' => Box::new(Node::Less(self.parse(), self.parse())),
            b'=' => Box::new(Node::Equal(self.parse(), self.parse())),
            b'&' => Box::new(Node::And(self.parse(), self.parse())),
            b'.' => Box::new(Node::Mask(self.parse(), self.parse())),
            b'^' => Box::new(Node::Xor(self.parse(), self.parse())),
            b'>' => Box::new(Node::Shift(self.parse(), self.parse())),
            b'@' => Box::new(Node::While(self.parse(), self.parse())),
            b'!' => Box::new(Node::Not(self.parse())),
            b'?' => Box::new(Node::If(self.parse(), self.parse(), self.parse())),
            b':' => Box::new(Node::Assign(usize::from(self.next() - b'a'), self.parse())),
            b'{' => {
                let mut steps = Vec::new();
                while self.peek() != b'}' {
                    steps.push(self.parse());
                }
                self.next();
                Box::new(Node::Block(steps))
            }
            token @ b'a'..=b'z' => Box::new(Node::Variable(usize::from(token - b'a'))),
            token @ b'A'..=b'Z' => Box::new(Node::Call(usize::from(token - b'A'), self.parse())),
            digit => {
                let mut value = i64::from(digit - b'0');
                while self.0[0] != b' ' {
                    value = value * 10 + i64::from(self.next() - b'0');
                }
                Box::new(Node::Number(value))
            }
        }
    }
}

fn run(size: i32) -> i64 {
    let functions = [
        "? < a 2 a + A - a 1 A - a 2 ",
        "{ :b 0 @ ! = a 1 { :a ? . a 1 + * a 3 1 > a 1 :b + b 1 } b }",
        "{ :b 2 :c 1 @ & c ! < a * b b { :c ! = % a b 0 :b + b 1 } c }",
        "{ :b 0 @ a { :b ^ * b 31 % a 10 :a / a 10 } b }",
        "{ :b 0 @ a { :b + b + + A % a 12 B a + C a D a :a - a 1 } b }",
    ]
    .map(|text| Parser(text.as_bytes()).parse());
    Machine { stack: vec![0; 1024], frame: 0, functions: &functions }.call(4, size.into())
}

fn main() {
    harness::serve(run);
}
