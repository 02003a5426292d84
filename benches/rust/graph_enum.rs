//! ../tribe/graph.tribe with a closed `enum`. `Box` cannot form a cycle, so the nodes are in one
//! `Vec` and the links are indices.

mod harness;

enum Kind {
    Junction,
    Town { people: i32 },
    Toll { passed: i32 },
}

struct Node {
    kind: Kind,
    neighbours: Vec<usize>,
    seen: i32,
    distance: i64,
}

impl Kind {
    fn delay(&mut self) -> i32 {
        match self {
            Kind::Junction => 1,
            Kind::Town { people } => 2 + *people / 1000,
            Kind::Toll { passed } => {
                *passed += 1;
                3 + *passed % 4
            }
        }
    }
}

fn search(nodes: &mut [Node], start: usize, mark: i32) -> i64 {
    nodes[start].seen = mark;
    nodes[start].distance = 0;
    let mut queue = vec![start];
    let (mut head, mut total) = (0, 0);
    while let Some(&node) = queue.get(head) {
        head += 1;
        let distance = nodes[node].distance;
        total += distance;
        for position in 0..nodes[node].neighbours.len() {
            let index = nodes[node].neighbours[position];
            let next = &mut nodes[index];
            if next.seen != mark {
                next.seen = mark;
                next.distance = distance + i64::from(next.kind.delay());
                queue.push(index);
            }
        }
    }
    total
}

fn run(size: i32) -> i64 {
    let mut random = Random(1);
    let count = 20000;
    let mut nodes = Vec::new();
    for _ in 0..count {
        let kind = match random.below(4) {
            0 => Kind::Town { people: random.below(9000) as i32 },
            1 => Kind::Toll { passed: 0 },
            _ => Kind::Junction,
        };
        nodes.push(Node { kind, neighbours: Vec::new(), seen: 0, distance: 0 });
    }
    for a in 0..count {
        for b in [(a + 1) % count, random.below(count)] {
            nodes[a].neighbours.push(b);
            nodes[b].neighbours.push(a);
        }
    }
    (1..=size).fold(0, |checksum: i64, mark| {
        checksum.wrapping_mul(31).wrapping_add(search(&mut nodes, random.below(count), mark))
    })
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
