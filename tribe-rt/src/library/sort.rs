//! A stable sort that, unlike the standard one, accepts a comparator that contradicts itself.

const INSERTION_LIMIT: usize = 12;
/// How many places before its comparison a word is announced.
const LOOKAHEAD: usize = 6;

/// Sorts `words`, where `after(a, b)` says that `a` belongs after `b`. `soon` is told of a word
/// some time before it is compared, so that what it points at can be fetched.
#[inline]
pub fn merge_sort(words: &mut [u64], mut after: impl FnMut(u64, u64) -> bool, soon: impl Fn(u64)) {
    sort_into(&mut words.to_vec(), words, &mut after, &soon);
}

/// Sorts `to`, using `from`, which starts as a copy of it, for scratch.
fn sort_into(
    from: &mut [u64],
    to: &mut [u64],
    after: &mut impl FnMut(u64, u64) -> bool,
    soon: &impl Fn(u64),
) {
    if to.len() <= INSERTION_LIMIT {
        for next in 1..to.len() {
            let (word, mut at) = (to[next], next);
            while at > 0 && after(to[at - 1], word) {
                to[at] = to[at - 1];
                at -= 1;
            }
            to[at] = word;
        }
        return;
    }
    let middle = to.len() / 2;
    let (left, right) = from.split_at_mut(middle);
    sort_into(&mut to[..middle], left, after, soon);
    sort_into(&mut to[middle..], right, after, soon);
    let (mut l, mut r) = (0, 0);
    if after(left[middle - 1], right[0]) {
        while l < left.len() && r < right.len() {
            left.get(l + LOOKAHEAD).into_iter().for_each(|&word| soon(word));
            right.get(r + LOOKAHEAD).into_iter().for_each(|&word| soon(word));
            let take_right = after(left[l], right[r]);
            to[l + r] = if take_right { right[r] } else { left[l] };
            r += usize::from(take_right);
            l += usize::from(!take_right);
        }
    }
    to[l + r..middle + r].copy_from_slice(&left[l..]);
    to[middle + r..].copy_from_slice(&right[r..]);
}

#[cfg(test)]
mod tests {
    use super::merge_sort;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for length in 0..200 {
            let mut words: Vec<u64> = (0..length).map(|at| (at * 7919 % 13) << 32 | at).collect();
            let mut expected = words.clone();
            expected.sort_by_key(|word| word >> 32);
            merge_sort(&mut words, |left, right| left >> 32 > right >> 32, drop);
            assert_eq!(words, expected);
        }
    }

    #[test]
    fn keeps_every_element_under_a_contradictory_comparator() {
        let (mut words, mut calls): (Vec<u64>, u32) = ((0..500).collect(), 0);
        merge_sort(
            &mut words,
            |_, _| {
                calls += 1;
                calls.count_ones() % 2 == 0
            },
            drop,
        );
        words.sort_unstable();
        assert!(words.into_iter().eq(0..500));
    }
}
