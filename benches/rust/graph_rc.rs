//! ../tribe/graph.tribe with `Rc<RefCell<dyn _>>`.

mod harness;

use std::cell::RefCell;
use std::rc::Rc;

type Link = Rc<RefCell<dyn Node>>;

#[derive(Default)]
struct Base {
    neighbours: Vec<Link>,
    seen: i32,
    distance: i64,
}

trait Node {
    fn base(&self) -> &Base;
    fn base_mut(&mut self) -> &mut Base;
    fn delay(&mut self) -> i32;
}

struct Junction {
    base: Base,
}

impl Node for Junction {
    fn base(&self) -> &Base {
        &self.base
    }
    fn base_mut(&mut self) -> &mut Base {
        &mut self.base
    }
    fn delay(&mut self) -> i32 {
        1
    }
}

struct Town {
    base: Base,
    people: i32,
}

impl Node for Town {
    fn base(&self) -> &Base {
        &self.base
    }
    fn base_mut(&mut self) -> &mut Base {
        &mut self.base
    }
    fn delay(&mut self) -> i32 {
        2 + self.people / 1000
    }
}

struct Toll {
    base: Base,
    passed: i32,
}

impl Node for Toll {
    fn base(&self) -> &Base {
        &self.base
    }
    fn base_mut(&mut self) -> &mut Base {
        &mut self.base
    }
    fn delay(&mut self) -> i32 {
        self.passed += 1;
        3 + self.passed % 4
    }
}

fn search(start: &Link, mark: i32) -> i64 {
    start.borrow_mut().base_mut().seen = mark;
    start.borrow_mut().base_mut().distance = 0;
    let mut queue = std::collections::VecDeque::from([start.clone()]);
    let mut total = 0;
    while let Some(node) = queue.pop_front() {
        let node = node.borrow();
        let node = node.base();
        total += node.distance;
        for link in &node.neighbours {
            if link.borrow().base().seen == mark {
                continue;
            }
            let mut next = link.borrow_mut();
            let distance = node.distance + i64::from(next.delay());
            let base = next.base_mut();
            (base.seen, base.distance) = (mark, distance);
            queue.push_back(link.clone());
        }
    }
    total
}

fn run(size: i32) -> i64 {
    let mut random = Random(1);
    let count = 20000;
    let mut nodes: Vec<Link> = Vec::new();
    for _ in 0..count {
        let base = Base::default();
        nodes.push(match random.below(4) {
            0 => Rc::new(RefCell::new(Town { base, people: random.below(9000) as i32 })),
            1 => Rc::new(RefCell::new(Toll { base, passed: 0 })),
            _ => Rc::new(RefCell::new(Junction { base })),
        });
    }
    for a in 0..count {
        for b in [(a + 1) % count, random.below(count)] {
            nodes[a].borrow_mut().base_mut().neighbours.push(nodes[b].clone());
            nodes[b].borrow_mut().base_mut().neighbours.push(nodes[a].clone());
        }
    }
    let checksum = (1..=size).fold(0, |checksum: i64, mark| {
        checksum.wrapping_mul(31).wrapping_add(search(&nodes[random.below(count)], mark))
    });
    // Reference counts do not free cycles.
    for node in &nodes {
        node.borrow_mut().base_mut().neighbours.clear();
    }
    checksum
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

fn main() {
    harness::serve(run);
}
