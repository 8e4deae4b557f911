//! Counting sort, which orders the nodes of a forest in linear time.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_runtime::AsIndex;

/// Sorts `values` by a key below `keys`. The sort is stable.
pub(crate) fn counting_sort<T: Clone, K: AsIndex>(
    values: Vec<T>,
    keys: usize,
    key: impl Fn(&T) -> K,
) -> Vec<T> {
    // For each key, this becomes the place of the next value that has it.
    let mut next = vec![0_u32; keys + 1];
    values.iter().for_each(|value| next[key(value).index() + 1] += 1);
    (1..keys).for_each(|key| next[key] += next[key - 1]);
    let mut sorted = values.clone();
    for value in values {
        let place = &mut next[key(&value).index()];
        sorted[place.index()] = value;
        *place += 1;
    }
    sorted
}
