//! The two algorithms on graphs that most passes need. Neither uses recursion.

use alloc::vec;
use alloc::vec::Vec;

use fuzzy_runtime::AsIndex;

/// Which of `count` nonterminals are productive, which means that some derivation of each finishes.
///
/// Each production is its head and the nonterminals on its right side. This is the linear-time
/// worklist algorithm that also decides the satisfiability of Horn clauses. Given only the
/// productions that read no symbol, it finds the nullable nonterminals.
pub fn productive<N: AsIndex, I: IntoIterator<Item = N>>(
    count: usize,
    productions: impl IntoIterator<Item = (N, I)>,
) -> Vec<bool> {
    let mut users = Vec::new();
    users.resize_with(count, Vec::new);
    // For each production, its head and how many of its nonterminals are not known to finish.
    let (mut waiting, mut ready) = (Vec::new(), Vec::new());
    for (head, body) in productions {
        let unknown = body.into_iter().map(|used| users[used.index()].push(waiting.len())).count();
        waiting.push((head, unknown));
        ready.extend((unknown == 0).then_some(head));
    }
    let mut finishes = vec![false; count];
    while let Some(head) = ready.pop() {
        if !core::mem::replace(&mut finishes[head.index()], true) {
            for &production in &users[head.index()] {
                let (user, unknown) = &mut waiting[production];
                *unknown -= 1;
                ready.extend((*unknown == 0).then_some(*user));
            }
        }
    }
    finishes
}

/// The strongly connected components that `roots` reach among `count` nodes, by Tarjan's algorithm.
///
/// Each comes after all those that it has an edge to.
pub fn components<N: AsIndex, I: IntoIterator<Item = N>>(
    count: usize,
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> I,
) -> Vec<Vec<N>> {
    let mut add =
        |node, edges: &mut Vec<N>| successors(node).into_iter().for_each(|to| edges.push(to));
    tarjan(count, &mut roots.into_iter(), &mut add)
}

/// It is not generic in its callers' closures, since each copy would add to a user's binary.
#[inline(never)]
fn tarjan<N: AsIndex>(
    count: usize,
    roots: &mut dyn Iterator<Item = N>,
    add_successors: &mut dyn FnMut(N, &mut Vec<N>),
) -> Vec<Vec<N>> {
    const NEW: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // A node's number is its place among the open nodes.
    let mut low = vec![NEW; count];
    let (mut open, mut path, mut found) = (Vec::new(), Vec::new(), Vec::new());
    // The edges that the nodes on the path have left, the next one last.
    let mut edges = Vec::new();
    for root in roots {
        let mut enter = (low[root.index()] == NEW).then_some(root);
        loop {
            if let Some(node) = enter.take() {
                low[node.index()] = open.len();
                let first = edges.len();
                add_successors(node, &mut edges);
                edges[first..].reverse();
                path.push((node, open.len(), first));
                open.push(node);
            }
            let Some(&(node, place, first)) = path.last() else { break };
            match if edges.len() > first { edges.pop() } else { None } {
                Some(next) if low[next.index()] == NEW => enter = Some(next),
                Some(next) => low[node.index()] = low[node.index()].min(low[next.index()]),
                None => {
                    path.pop();
                    if low[node.index()] == place {
                        let component = open.split_off(place);
                        component.iter().for_each(|&member| low[member.index()] = DONE);
                        found.push(component);
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent.index()] = low[parent.index()].min(low[node.index()]);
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

    #[test]
    fn a_nonterminal_is_productive_once_a_whole_right_side_is() {
        let productions: [(usize, &[usize]); 5] =
            [(0, &[1, 1]), (1, &[]), (2, &[1, 3]), (3, &[2]), (3, &[3, 0])];
        let productions = productions.map(|(head, body)| (head, body.iter().copied()));
        assert_eq!(super::productive(4, productions), [true, true, false, false]);
    }
}
