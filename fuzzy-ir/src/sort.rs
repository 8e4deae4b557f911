//! A stable sort that compiles to little code.
//!
//! Each use of the standard library's sorts adds 5 to 10 KB to a user's binary. The searches sort in
//! many places, and mostly short slices.

use alloc::vec::Vec;

/// Slices up to this length are sorted by insertion.
const SHORT: usize = 16;

/// Sorts `items` by `key`, and keeps the order of those whose keys are equal. It is a merge sort.
pub fn sort_by_key<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    merge_sort(items, &key, &mut Vec::new());
}

fn merge_sort<T: Copy, K: Ord>(items: &mut [T], key: &impl Fn(&T) -> K, scratch: &mut Vec<T>) {
    if items.len() <= SHORT {
        for end in 1..items.len() {
            let (item, mut place) = (items[end], end);
            while place > 0 && key(&item) < key(&items[place - 1]) {
                (items[place], place) = (items[place - 1], place - 1);
            }
            items[place] = item;
        }
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], key, scratch);
    merge_sort(&mut items[middle..], key, scratch);
    if key(&items[middle - 1]) <= key(&items[middle]) {
        return;
    }
    scratch.clear();
    scratch.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let takes_right = right < items.len() && key(&items[right]) < key(&scratch[left]);
        items[left + right - middle] = if takes_right { items[right] } else { scratch[left] };
        (left, right) = (left + usize::from(!takes_right), right + usize::from(takes_right));
    }
}

/// Sorts `items` in their own order.
pub fn sort<T: Copy + Ord>(items: &mut [T]) {
    sort_by_key(items, |&item| item);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for (length, keys) in (0..200_usize).flat_map(|length| [(length, 3), (length, 1009)]) {
            let mut ours =
                Vec::from_iter((0..length).map(|at| ((at * at + 7 * length) % keys, at)));
            let mut theirs = ours.clone();
            sort_by_key(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
