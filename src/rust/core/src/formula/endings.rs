//! All the ways to end a permutation that has five rows left, examined at once, one bit each.
//!
//! The rows that have chosen make closed cycles and five open paths, and an ending links the paths
//! into further cycles. Take the paths out one by one, from the one whose least member is largest,
//! each time linking its neighbours. A path that is by then linked to itself leads a cycle.

use std::sync::LazyLock;

pub const TAIL: usize = 5;

/// A set of endings. Their bits are in lexical order.
pub type Set = u128;

pub struct Endings {
    /// For each ending, the place among the free columns that each row takes.
    pub places: Vec<[u8; TAIL]>,
    /// At `[row][place]`, the endings in which that row takes that place.
    pub taking: [[Set; TAIL]; TAIL],
}

pub static ENDINGS: LazyLock<Endings> = LazyLock::new(|| {
    let digit = |code: usize, row: usize| (code / TAIL.pow((TAIL - 1 - row) as u32) % TAIL) as u8;
    let all = (0..TAIL.pow(TAIL as u32)).map(|code| std::array::from_fn(|row| digit(code, row)));
    let places: Vec<[u8; TAIL]> =
        all.filter(|places| (0..TAIL as u8).all(|place| places.contains(&place))).collect();
    let mut taking = [[0; TAIL]; TAIL];
    for (bit, places) in places.iter().enumerate() {
        (0..TAIL).for_each(|row| taking[row][places[row] as usize] |= 1 << bit);
    }
    Endings { places, taking }
});

/// An open path, which ends in a row that has still to choose.
#[derive(Clone, Copy)]
pub struct Open {
    /// That row, and the place of the free column where the path starts. Both count from 0 to 4.
    pub row: usize,
    pub start: usize,
    pub length: u16,
    pub least: u16,
    pub turn: Turn,
}

/// When the least member of a path would have an earlier line before it than after it.
#[derive(Clone, Copy)]
pub enum Turn {
    Known(bool),
    /// If it follows one of the first so many rows.
    After(usize),
    /// The path is that member alone.
    Free,
}

/// For each count, the endings that have it.
#[derive(Clone, Copy)]
pub struct Counter([Set; 3]);

impl Counter {
    #[inline]
    fn add(&mut self, mut set: Set) {
        for bit in &mut self.0 {
            (*bit, set) = (*bit ^ set, *bit & set);
        }
    }

    #[inline]
    pub fn exactly(&self, count: usize) -> Set {
        let matching = |bit: usize| if count >> bit & 1 == 1 { self.0[bit] } else { !self.0[bit] };
        every_if(count <= TAIL) & matching(0) & matching(1) & matching(2)
    }

    #[inline]
    pub fn of(&self, ending: Set) -> usize {
        (0..3).map(|bit| usize::from(self.0[bit] & ending != 0) << bit).sum()
    }
}

/// The cycles that each ending closes.
#[derive(Clone, Copy)]
pub struct Closed {
    /// The endings that close an odd number.
    pub odd: Set,
    pub swaps: Counter,
    pub long: Counter,
    /// The endings in which turning one of them round would give an earlier permutation.
    pub turned: Set,
}

#[inline]
pub fn every_if(condition: bool) -> Set {
    Set::from(condition).wrapping_neg()
}

impl Endings {
    pub fn close(&self, mut paths: [Open; TAIL]) -> Closed {
        paths.sort_unstable_by_key(|path| std::cmp::Reverse(path.least));
        let next = |a: usize, b: usize| self.taking[paths[a].row][paths[b].start];
        let mut links: [[Set; TAIL]; TAIL] =
            std::array::from_fn(|a| std::array::from_fn(|b| next(a, b)));
        let mut closed =
            Closed { odd: 0, swaps: Counter([0; 3]), long: Counter([0; 3]), turned: 0 };
        for (own, path) in paths.iter().enumerate() {
            let (leads, alone) = (links[own][own], next(own, own));
            let (mut swap, mut turned) = (alone & every_if(path.length == 2), 0);
            match path.turn {
                Turn::Known(known) => turned = every_if(known),
                Turn::After(rows) => {
                    (0..rows).for_each(|row| turned |= self.taking[row][path.start])
                }
                // The paths before this one are single rows too, in falling order.
                Turn::Free => {
                    let mut to_later = 0;
                    for other in 0..own {
                        swap |= next(own, other) & next(other, own);
                        turned |= to_later & next(other, own);
                        to_later |= next(own, other);
                    }
                }
            }
            let long = leads & !swap & !(alone & every_if(path.length == 1));
            closed.odd ^= leads;
            closed.turned |= long & turned;
            closed.swaps.add(swap);
            closed.long.add(long);
            for a in own + 1..TAIL {
                for b in own + 1..TAIL {
                    links[a][b] |= links[a][own] & links[own][b];
                }
            }
        }
        closed
    }
}
