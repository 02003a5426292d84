//! Where a body stands in the order of a class.

use super::{BodyId, ClassId, Mixin, Table};

/// Up to this many bodies, a scan beats an index.
const SHORT_ORDER: usize = 16;
const MAX_RUNS: usize = 8;

/// An index of a long order.
pub(super) enum Positions {
    /// The ends of its few stretches of ascending bodies. A chain of extensions has such orders,
    /// and a copy of each would take memory with the square of the chain.
    Runs(Vec<usize>),
    Sorted(Vec<(BodyId, u32)>),
}

impl Positions {
    fn new(order: &[Mixin]) -> Self {
        let falls = (1..order.len()).filter(|&at| order[at].body < order[at - 1].body);
        let ends: Vec<_> = falls.chain([order.len()]).take(MAX_RUNS + 1).collect();
        if ends.len() <= MAX_RUNS {
            return Self::Runs(ends);
        }
        let mut sorted: Vec<_> = order.iter().map(|it| it.body).zip(0..).collect();
        sorted.sort();
        Self::Sorted(sorted)
    }

    fn find(&self, order: &[Mixin], body: BodyId) -> Option<usize> {
        match self {
            Self::Runs(ends) => [0].iter().chain(ends).zip(ends).find_map(|(&start, &end)| {
                Some(start + order[start..end].binary_search_by_key(&body, |it| it.body).ok()?)
            }),
            Self::Sorted(sorted) => {
                Some(sorted[sorted.binary_search_by_key(&body, |it| it.0).ok()?].1 as usize)
            }
        }
    }
}

impl Table<'_> {
    pub fn position(&self, class: ClassId, body: BodyId) -> Option<usize> {
        let class = &self.classes[class];
        let order = &class.mixins;
        if order.len() <= SHORT_ORDER {
            return order.iter().position(|it| it.body == body);
        }
        // Most questions are about the two ends, and need no index.
        let end = [order.len() - 1, 0].into_iter().find(|&at| order[at].body == body);
        end.or_else(|| class.positions.get_or_init(|| Positions::new(order)).find(order, body))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_index_agrees_with_a_scan() {
        for step in [1_u32, 2, 5, 17, 40] {
            let mixin =
                |at| Mixin { body: BodyId(at * step % 41), container: ClassId::ROOT, via: None };
            let order: Vec<_> = (3..41).map(mixin).collect();
            let index = Positions::new(&order);
            assert_eq!(matches!(index, Positions::Runs(_)), step <= 5);
            for body in (0..43).map(BodyId) {
                assert_eq!(index.find(&order, body), order.iter().position(|it| it.body == body));
            }
        }
    }
}
