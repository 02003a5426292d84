//! vc's linearisation (Ernst, Ostermann and Cook, "A Virtual Class Calculus", Figure 8).

use rustc_hash::FxHashMap;

use super::{BodyId, Mixin};

/// What a merge had to give up.
#[derive(Default)]
pub struct Friction {
    /// The two lists disagreed on the order of some bodies.
    pub is_reordered: bool,
    /// One body came through two containers.
    pub split: Option<(Mixin, Mixin)>,
}

/// `Lin2`: merges two lists of bodies, least specific first. Where they disagree, `right` wins.
pub fn merge(mut left: Vec<Mixin>, right: Vec<Mixin>, friction: &mut Friction) -> Vec<Mixin> {
    if left.is_empty() {
        return right;
    }
    if let [only] = &right[..]
        && left.iter().all(|it| it.body != only.body)
    {
        left.push(*only);
        return left;
    }
    let unplaced = |list: &[Mixin]| -> FxHashMap<BodyId, Mixin> {
        list.iter().map(|mixin| (mixin.body, *mixin)).collect()
    };
    let (mut in_left, mut in_right) = (unplaced(&left), unplaced(&right));
    let mut merged = Vec::with_capacity(left.len() + right.len());
    let mut left = left.into_iter().rev().peekable();
    for &next in right.iter().rev() {
        let Some(&twin) = in_left.get(&next.body) else {
            in_right.remove(&next.body);
            merged.push(next);
            continue;
        };
        while let Some(above) = left.next_if(|it| !in_right.contains_key(&it.body)) {
            merged.extend(in_left.remove(&above.body));
        }
        friction.is_reordered |= left.peek().is_some_and(|it| it.body != next.body);
        if twin.container != next.container {
            friction.split.get_or_insert((twin, next));
        }
        in_left.remove(&next.body);
        in_right.remove(&next.body);
        merged.push(if twin.via.is_none() { twin } else { next });
    }
    merged.extend(left.filter(|it| in_left.contains_key(&it.body)));
    merged.reverse();
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::ClassId;

    /// The five equations, word for word.
    fn lin2(a: &[u32], b: &[u32]) -> Vec<u32> {
        let with = |list: Vec<u32>, last: u32| [list, vec![last]].concat();
        match (a.split_last(), b.split_last()) {
            (None, None) => Vec::new(),
            (Some((p, a)), Some((q, b))) if p == q => with(lin2(a, b), *p),
            (_, Some((q, b))) if !a.contains(q) => with(lin2(a, b), *q),
            (Some((p, a)), _) if !b.contains(p) => with(lin2(a, b), *p),
            (_, Some((q, b))) => {
                let a: Vec<u32> = a.iter().copied().filter(|p| p != q).collect();
                with(lin2(&a, b), *q)
            }
            (Some(_), None) => unreachable!("the fourth rule covers an empty `b`"),
        }
    }

    fn arrangements(prefix: &mut Vec<u32>, all: &mut Vec<Vec<u32>>) {
        all.push(prefix.clone());
        for body in 0..5 {
            if !prefix.contains(&body) {
                prefix.push(body);
                arrangements(prefix, all);
                prefix.pop();
            }
        }
    }

    #[test]
    fn agrees_with_the_equations_on_all_lists_of_five_bodies() {
        let mut lists = Vec::new();
        arrangements(&mut Vec::new(), &mut lists);
        let mixins = |list: &[u32]| -> Vec<Mixin> {
            let mixin = |&it| Mixin { body: BodyId(it), container: ClassId::ROOT, via: None };
            list.iter().map(mixin).collect()
        };
        for a in lists.iter().filter(|a| a.is_sorted()) {
            for b in &lists {
                let merged = merge(mixins(a), mixins(b), &mut Friction::default());
                let merged: Vec<u32> = merged.iter().map(|it| it.body.0).collect();
                assert_eq!(merged, lin2(a, b), "{a:?} and {b:?}");
            }
        }
    }
}
