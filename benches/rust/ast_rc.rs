//! ../tribe/ast.tribe with `Rc<RefCell<dyn _>>`.

mod harness;

use std::cell::RefCell;
use std::rc::Rc;

type Link = Rc<RefCell<dyn Node>>;

fn link(node: impl Node + 'static) -> Link {
    Rc::new(RefCell::new(node))
}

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
        let result = functions[function].borrow().eval(self);
        self.frame -= 3;
        result
    }
}

trait Node {
    fn eval(&self, m: &mut Machine) -> i64;
}

struct Number(i64);
impl Node for Number {
    fn eval(&self, _: &mut Machine) -> i64 {
        self.0
    }
}

struct Variable(usize);
impl Node for Variable {
    fn eval(&self, m: &mut Machine) -> i64 {
        m.stack[m.frame + self.0]
    }
}

struct Add(Link, Link);
impl Node for Add {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m).wrapping_add(self.1.borrow().eval(m))
    }
}

struct Subtract(Link, Link);
impl Node for Subtract {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m).wrapping_sub(self.1.borrow().eval(m))
    }
}

struct Multiply(Link, Link);
impl Node for Multiply {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m).wrapping_mul(self.1.borrow().eval(m))
    }
}

struct Divide(Link, Link);
impl Node for Divide {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m) / self.1.borrow().eval(m)
    }
}

struct Remainder(Link, Link);
impl Node for Remainder {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m) % self.1.borrow().eval(m)
    }
}

struct Less(Link, Link);
impl Node for Less {
    fn eval(&self, m: &mut Machine) -> i64 {
        i64::from(self.0.borrow().eval(m) < self.1.borrow().eval(m))
    }
}

struct Equal(Link, Link);
impl Node for Equal {
    fn eval(&self, m: &mut Machine) -> i64 {
        i64::from(self.0.borrow().eval(m) == self.1.borrow().eval(m))
    }
}

struct And(Link, Link);
impl Node for And {
    fn eval(&self, m: &mut Machine) -> i64 {
        if self.0.borrow().eval(m) != 0 { self.1.borrow().eval(m) } else { 0 }
    }
}

struct Mask(Link, Link);
impl Node for Mask {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m) & self.1.borrow().eval(m)
    }
}

struct Xor(Link, Link);
impl Node for Xor {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m) ^ self.1.borrow().eval(m)
    }
}

struct Shift(Link, Link);
impl Node for Shift {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.borrow().eval(m) >> self.1.borrow().eval(m)
    }
}

struct While(Link, Link);
impl Node for While {
    fn eval(&self, m: &mut Machine) -> i64 {
        while self.0.borrow().eval(m) != 0 {
            self.1.borrow().eval(m);
        }
        0
    }
}

struct Not(Link);
impl Node for Not {
    fn eval(&self, m: &mut Machine) -> i64 {
        i64::from(self.0.borrow().eval(m) == 0)
    }
}

struct If(Link, Link, Link);
impl Node for If {
    fn eval(&self, m: &mut Machine) -> i64 {
        if self.0.borrow().eval(m) != 0 { self.1.borrow().eval(m) } else { self.2.borrow().eval(m) }
    }
}

struct Assign(usize, Link);
impl Node for Assign {
    fn eval(&self, m: &mut Machine) -> i64 {
        let result = self.1.borrow().eval(m);
        m.stack[m.frame + self.0] = result;
        result
    }
}

struct Block(Vec<Link>);
impl Node for Block {
    fn eval(&self, m: &mut Machine) -> i64 {
        self.0.iter().fold(0, |_, step| step.borrow().eval(m))
    }
}

struct Call(usize, Link);
impl Node for Call {
    fn eval(&self, m: &mut Machine) -> i64 {
        let argument = self.1.borrow().eval(m);
        m.call(self.0, argument)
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
            b'+' => link(Add(self.parse(), self.parse())),
            b'-' => link(Subtract(self.parse(), self.parse())),
            b'*' => link(Multiply(self.parse(), self.parse())),
            b'/' => link(Divide(self.parse(), self.parse())),
            b'%' => link(Remainder(self.parse(), self.parse())),
            b'<' => link(Less(self.parse(), self.parse())),
            b'=' => link(Equal(self.parse(), self.parse())),
            b'&' => link(And(self.parse(), self.parse())),
            b'.' => link(Mask(self.parse(), self.parse())),
            b'^' => link(Xor(self.parse(), self.parse())),
            b'>' => link(Shift(self.parse(), self.parse())),
            b'@' => link(While(self.parse(), self.parse())),
            b'!' => link(Not(self.parse())),
            b'?' => link(If(self.parse(), self.parse(), self.parse())),
            b':' => link(Assign(usize::from(self.next() - b'a'), self.parse())),
            b'{' => {
                let mut steps = Vec::new();
                while self.peek() != b'}' {
                    steps.push(self.parse());
                }
                self.next();
                link(Block(steps))
            }
            token @ b'a'..=b'z' => link(Variable(usize::from(token - b'a'))),
            token @ b'A'..=b'Z' => link(Call(usize::from(token - b'A'), self.parse())),
            digit => {
                let mut value = i64::from(digit - b'0');
                while self.0[0] != b' ' {
                    value = value * 10 + i64::from(self.next() - b'0');
                }
                link(Number(value))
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
