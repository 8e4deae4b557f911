//! What a machine may do after a state, without knowing who called it.
//!
//! A *configuration* is a state with the top of its stack. Where that top runs out, an end returns
//! to every caller that the state can have, as in strong LL parsing. So the configurations after
//! some symbols include all that a real run can be in, and perhaps more.

use fuzzy_ir::components;
use fuzzy_runtime::{Action, IdVec, StateId, id};

use super::{Machine, Transition};
use crate::alphabet::{AtomId, SetId};
use crate::hash::{Interner, Map, Set};

id! {
    /// A [`Configuration`].
    pub(super) struct ConfigurationId;
    /// A set of configurations.
    pub(super) struct Successors;
    /// A set of callers.
    struct CallersId;
}

/// How many calls a configuration remembers.
const DEEPEST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// It is `None` once the whole input has been read.
    pub state: Option<StateId>,
    /// The states in which the latest calls resume, the innermost first.
    stack: [Option<StateId>; DEEPEST],
}

impl Successors {
    /// The empty set.
    pub const NONE: Self = Self(0);
}

/// Computes successors on demand, and remembers them.
pub(super) struct Futures<'a> {
    machine: &'a Machine,
    pub configurations: Interner<Configuration, ConfigurationId>,
    pub successors: Interner<Vec<ConfigurationId>, Successors>,
    /// For each state, those that continue as it, and the states in which its calls resume.
    predecessors: IdVec<StateId, Vec<StateId>>,
    resumes: IdVec<StateId, Vec<StateId>>,
    /// Whether a state can lead to a call of itself, and so to nesting without bound.
    pub is_recursive: IdVec<StateId, bool>,
    /// Where the ends of a state return to. `None` is the end of the input.
    callers: Interner<Vec<Option<StateId>>, CallersId>,
    callers_of: Map<StateId, CallersId>,
    after_return: Map<(CallersId, AtomId), Successors>,
    /// For each configuration that has been asked for, where it may be after each atom.
    rows: IdVec<ConfigurationId, Vec<Successors>>,
    atoms: Map<SetId, Vec<AtomId>>,
    /// How many states and moves have been looked at.
    pub work: usize,
}

impl<'a> Futures<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let count = machine.states.len();
        let [mut predecessors, mut resumes] = [(); 2].map(|()| IdVec::filled(count, Vec::new()));
        let mut calls = Vec::new();
        for (state, subset) in machine.states.entries() {
            for transition in &subset.moves {
                if let Action::Jump(next) | Action::Call(_, next) = transition.action
                    && predecessors[next].last() != Some(&state)
                {
                    predecessors[next].push(state);
                }
                if let Action::Call(callee, next) = transition.action {
                    resumes[callee].push(next);
                    calls.push((state, callee));
                }
            }
        }
        let targets = |state: StateId| {
            machine.states[state].moves.iter().flat_map(|transition| transition.action.targets())
        };
        let mut component = IdVec::<StateId, usize>::filled(count, 0);
        for (number, states) in components(count, machine.states.ids(), targets).iter().enumerate()
        {
            states.iter().for_each(|&state| component[state] = number);
        }
        calls.retain(|&(state, callee)| component[state] == component[callee]);
        let recursive: Set<usize> = calls.iter().map(|&(state, _)| component[state]).collect();
        let mut successors = Interner::default();
        successors.intern(Vec::new());
        Self {
            machine,
            successors,
            configurations: Interner::default(),
            predecessors,
            resumes,
            is_recursive: component.iter().map(|number| recursive.contains(number)).collect(),
            callers: Interner::default(),
            callers_of: Map::default(),
            after_return: Map::default(),
            rows: IdVec::new(),
            atoms: Map::default(),
            work: 0,
        }
    }

    /// Where `state` may be after it has read `atom` by `action`, or has ended before it.
    pub fn after_move(&mut self, state: StateId, action: Action, atom: AtomId) -> Successors {
        match action {
            Action::End => self.after_return(state, atom),
            _ => self.read([None; DEEPEST], action),
        }
    }

    /// Where `from` may be after each atom.
    pub fn after(&mut self, from: ConfigurationId) -> &[Successors] {
        if self.rows.get(from).is_none_or(Vec::is_empty) {
            let row = self.row(self.configurations[from]);
            self.rows.as_mut_vec().resize(self.configurations.values().len(), Vec::new());
            self.rows[from] = row;
        }
        &self.rows[from]
    }

    /// Whether `configuration` is within a call that it has made itself.
    pub fn has_called(&self, configuration: ConfigurationId) -> bool {
        self.configurations[configuration].stack[0].is_some()
    }

    fn row(&mut self, Configuration { state, stack }: Configuration) -> Vec<Successors> {
        let Machine { states, form, .. } = self.machine;
        let mut row = vec![Successors::NONE; form.alphabet.count()];
        let Some(state) = state else { return row };
        for &Transition { class, action, .. } in &states[state].moves {
            let atoms =
                self.atoms.entry(class).or_insert_with(|| form.alphabet.atoms(class)).clone();
            self.work += 4 + atoms.len() / 4;
            let read = (action != Action::End).then(|| self.read(stack, action));
            let caller = stack[0].filter(|_| read.is_none()).map(|resume| {
                let mut stack = stack;
                stack[0] = None;
                stack.rotate_left(1);
                self.configurations.intern(Configuration { state: Some(resume), stack })
            });
            for atom in atoms {
                let more = match (read, caller) {
                    (Some(read), _) => read,
                    (_, Some(caller)) => self.after(caller)[atom.index()],
                    _ => self.after_return(state, atom),
                };
                row[atom.index()] = self.union(row[atom.index()], more);
            }
        }
        row
    }

    fn union(&mut self, a: Successors, b: Successors) -> Successors {
        if a == Successors::NONE || b == Successors::NONE {
            return a.max(b);
        }
        self.set([&self.successors[a][..], &self.successors[b]].concat())
    }

    fn set(&mut self, mut configurations: Vec<ConfigurationId>) -> Successors {
        self.work += 4 + configurations.len();
        configurations.sort_unstable();
        configurations.dedup();
        self.successors.intern(configurations)
    }

    /// Where a move that reads leads from `stack`.
    fn read(&mut self, mut stack: [Option<StateId>; DEEPEST], action: Action) -> Successors {
        if let Action::Call(_, next) = action {
            stack.rotate_right(1);
            stack[0] = Some(next);
        }
        let state = action.targets().next();
        self.successors.intern(vec![self.configurations.intern(Configuration { state, stack })])
    }

    /// Where any caller of `state` may be after `atom`, once `state` has ended.
    ///
    /// Many callers go on to call the same rule. Those calls are not remembered, so they are one.
    fn after_return(&mut self, state: StateId, atom: AtomId) -> Successors {
        let (Machine { states, form, .. }, first) = (self.machine, self.callers(state));
        if let Some(&known) = self.after_return.get(&(first, atom)) {
            return known;
        }
        let (mut found, mut seen, mut pending) = (Vec::new(), Set::from_iter([first]), vec![first]);
        while let Some(callers) = pending.pop() {
            for caller in self.callers[callers].clone() {
                let Some(caller) = caller else {
                    found.extend((atom == form.alphabet.end()).then_some(None));
                    continue;
                };
                let moves = &states[caller].moves;
                self.work += moves.len() / 4 + 1;
                for taken in moves.iter().filter(|taken| form.alphabet.holds(taken.class, atom)) {
                    match taken.action.targets().next() {
                        None => {
                            pending.extend(Some(self.callers(caller)).filter(|&c| seen.insert(c)))
                        }
                        target => found.push(target),
                    }
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        let bare =
            |state| self.configurations.intern(Configuration { state, stack: [None; DEEPEST] });
        let found = found.into_iter().map(bare).collect();
        let found = self.set(found);
        self.after_return.insert((first, atom), found);
        found
    }

    fn callers(&mut self, state: StateId) -> CallersId {
        *self.callers_of.entry(state).or_insert_with(|| {
            let (mut seen, mut pending) = (Set::from_iter([state]), vec![state]);
            let mut callers = Vec::new();
            while let Some(state) = pending.pop() {
                callers.extend(self.resumes[state].iter().copied().map(Some));
                callers.extend((state == StateId::START).then_some(None));
                pending.extend(self.predecessors[state].iter().filter(|&&from| seen.insert(from)));
            }
            self.work += (seen.len() + callers.len()) / 4;
            callers.sort_unstable();
            callers.dedup();
            self.callers.intern(callers)
        })
    }
}
