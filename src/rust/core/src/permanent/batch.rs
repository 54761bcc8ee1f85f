//! Many permanents at once. One matrix is a batch of one, so both give the same bits.

use std::ops::Range;
use std::time::Instant;

use super::glynn::Small;
use super::{by_method, costs, predict, Method};
use crate::answer::{Accuracy, Answer};
use crate::matrix::Stack;
use crate::run::{Cost, Executor, Fingerprint, Group, Run};
use crate::Result;

/// Matrices up to this order are too quick to be worth planning twice.
const UNPLANNED_ORDER: usize = 18;

const PLANNING_SECONDS: f64 = 0.3;
const BYTES_PER_ITEM: f64 = 100.0;

const WHAT: &str = "This batch of permanents";

/// The matrices of one group.
struct Items<'a> {
    items: Vec<(&'a Stack<'a>, Range<usize>)>,
    /// Their shape, if they are all small enough to share vectors. Otherwise there is one.
    small: Option<Small>,
}

/// The permanent of every matrix in the stacks.
pub fn permanents(
    stacks: &[Stack],
    accuracy: Accuracy,
    method: Method,
    executor: &Executor,
    run: &Run,
) -> Result<Vec<Answer>> {
    let request = Request { accuracy, method };
    let count = stacks.iter().map(|stack| stack.count).sum();
    run.admit_bytes(WHAT, count as f64 * BYTES_PER_ITEM)?;
    let groups = request.groups(stacks, count == 1, executor, run)?;
    let mut answers = vec![Answer::default(); count];
    if count > 1 && executor.is_local() {
        run.in_groups(WHAT, &groups, &mut answers, &|items, slots, run| {
            request.solve(items, slots, &Executor::default(), run)
        })?;
        return Ok(answers);
    }
    for (group, slots) in Group::with_slots(&groups, &mut answers) {
        run.check()?;
        request.solve(&group.work, slots, executor, run)?;
    }
    Ok(answers)
}

#[derive(Clone, Copy)]
struct Request {
    accuracy: Accuracy,
    method: Method,
}

impl Request {
    fn groups<'a>(
        self,
        stacks: &'a [Stack<'a>],
        alone: bool,
        executor: &Executor,
        run: &Run,
    ) -> Result<Vec<Group<Items<'a>>>> {
        let (mut groups, mut total) = (Vec::<Group<Items>>::new(), Cost::default());
        let started = Instant::now();
        for stack in stacks {
            let mut done = 0;
            while done < stack.count {
                let matrix = stack.item(done);
                let small = Small::of(&matrix)
                    .filter(|_| self.accuracy != Accuracy::Exact && self.method == Method::Auto);
                let items = done..stack.count.min(done + small.map_or(1, |_| Small::GROUP));
                let (count, order) = (items.len(), matrix.rows.max(matrix.cols));
                let cost = match small {
                    Some(small) => Cost::seconds(small.seconds() * count as f64),
                    None if alone => Cost::default(),
                    None if order <= UNPLANNED_ORDER => {
                        let [fixed, each] = costs::UNPLANNED_ITEM;
                        Cost::seconds(fixed + each * (order << order) as f64)
                    }
                    None => predict(&matrix, self.accuracy, self.method, executor, run)?,
                };
                (done, total) = (items.end, total + cost);
                match groups.last_mut().filter(|last| {
                    small.is_some() && last.work.small == small && last.count < Small::GROUP
                }) {
                    Some(last) => {
                        last.work.items.push((stack, items));
                        (last.count, last.seconds) =
                            (last.count + count, last.seconds + cost.seconds);
                    }
                    None => {
                        // Planning the rest of a hopeless batch could itself take too long.
                        if started.elapsed().as_secs_f64() > PLANNING_SECONDS {
                            executor.admit("The start of this batch alone", total, run)?;
                        }
                        run.check()?;
                        let work = Items { items: vec![(stack, items)], small };
                        groups.push(Group { work, count, seconds: cost.seconds });
                    }
                }
            }
        }
        executor.admit(WHAT, total, run)?;
        Ok(groups)
    }

    fn solve(
        self,
        group: &Items,
        answers: &mut [Answer],
        executor: &Executor,
        run: &Run,
    ) -> Result<()> {
        let items = group
            .items
            .iter()
            .flat_map(|(stack, items)| items.clone().map(move |index| (*stack, index)));
        let quick = match (group.small, self.accuracy) {
            (Some(small), Accuracy::Within(tol)) => {
                let length = small.doubles();
                let matrices = items.clone().map(|(stack, index)| {
                    &stack.all.doubles().unwrap_or_default()[index * length..][..length]
                });
                small.permanents(&matrices.collect::<Vec<_>>(), tol, run.backend())
            }
            _ => vec![None],
        };
        for ((answer, (stack, index)), quick) in answers.iter_mut().zip(items).zip(quick) {
            *answer = match quick {
                Some(value) => Answer::float(value),
                None => by_method(&stack.item(index), self.accuracy, self.method, executor, run)?,
            };
        }
        Ok(())
    }
}

/// What tells one call's checkpoint from another's.
pub fn fingerprint(stacks: &[Stack], accuracy: Accuracy, method: Method) -> Fingerprint {
    let mut fingerprint = Fingerprint::default();
    let tol = match accuracy {
        Accuracy::Within(tol) => tol,
        Accuracy::Exact => -1.0,
    };
    fingerprint.doubles(&[tol, method as usize as f64]);
    for matrix in stacks.iter().flat_map(Stack::items) {
        let pattern = matrix.pattern();
        fingerprint
            .doubles(&[matrix.rows, matrix.cols, pattern.cell_count()].map(|count| count as f64));
        for (row, col) in pattern.cells() {
            fingerprint.doubles(&[row as f64, col as f64]);
            let index = matrix.index(row, col).expect("a cell of its own pattern");
            matrix.entries.spell(index, |bytes| {
                fingerprint.bytes(bytes);
            });
        }
    }
    fingerprint
}
