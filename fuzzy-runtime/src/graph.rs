//! Strongly connected components, without recursion.

use alloc::vec;
use alloc::vec::Vec;

/// The strongly connected components that `roots` reach among nodes `0..count`.
///
/// Each comes after all those that it has an edge to.
pub fn components<I: IntoIterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize) -> I,
) -> Vec<Vec<usize>> {
    const NEW: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // Tarjan's algorithm; a node's number is its place among the open nodes.
    let mut low = vec![NEW; count];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for root in roots {
        let mut enter = (low[root] == NEW).then_some(root);
        loop {
            if let Some(node) = enter.take() {
                low[node] = open.len();
                path.push((node, open.len(), successors(node).into_iter()));
                open.push(node);
            }
            let Some((node, place, edges)) = path.last_mut() else { break };
            let (node, place) = (*node, *place);
            match edges.next() {
                Some(next) if low[next] == NEW => enter = Some(next),
                Some(next) => low[node] = low[node].min(low[next]),
                None => {
                    path.pop();
                    if low[node] == place {
                        let component = open.split_off(place);
                        component.iter().for_each(|&member| low[member] = DONE);
                        found.push(component);
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn components_come_after_their_successors() {
        let edges: [&[usize]; 5] = [&[1], &[2, 3], &[1], &[3], &[0]];
        let found = super::components(5, [0], |node| edges[node].iter().copied());
        assert_eq!(found, [&[3][..], &[1, 2], &[0]]);
    }
}
