//! The gradient of a permanent's expansion, whose entries are the minors.
//!
//! The subsets of a [`Plan`] are the nodes of a graph (a trellis), and each term of the permanent is
//! a path from the first node to the last. A forward sweep sums the paths that reach each node, and
//! a backward sweep those that leave it. An entry's minor is then the sum, over the links that take
//! that entry, of the paths up to the link times the paths from it. This is the forward-backward
//! algorithm of hidden Markov models.
//!
//! A zero entry has no link. But the minors of a row do not depend on that row, so one pair of
//! sweeps gives all of them, on the pattern in which that row is full.

use super::subset::Subset;
use super::{costs, Numeric, Plan, Price, Semiring};
use crate::run::{Cost, Run};
use crate::{Error, Result};

const WHAT: &str = "This expansion by minors";
const LINKS_PER_CHECK: usize = 8192;

/// The entry of a link that passes a column over.
const PASS: u32 = u32::MAX;

/// Sums, of which `None` is zero.
type Sums<S> = Vec<Option<<S as Semiring>::Value>>;

impl Plan {
    /// The cost of [`Self::gradient`].
    pub fn gradient_cost(&self, price: Price) -> Cost {
        let (nodes, links) = (self.widths.iter().sum::<f64>(), self.size().terms);
        let linking = self.cost(0.0, 0.0);
        let seconds =
            linking.seconds + costs::STEP * self.order.len() as f64 + 3.0 * links * price.seconds;
        let bytes = 2.0 * nodes * price.bytes + 1.5 * links * size_of::<Link>() as f64;
        Cost::new(seconds, linking.bytes + bytes)
    }

    /// The minor of each of the pattern's cells, in their order.
    pub fn gradient<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        price: Price,
        run: &Run,
    ) -> Result<Sums<S>> {
        let job = run.job(WHAT, self.gradient_cost(price))?;
        let entries: Vec<_> = entries.iter().map(Some).collect();
        Trellis::new(self, price, run)?.sweep(semiring, &entries, &|part| job.advance(part))
    }
}

/// The minors of all cells, zeros included.
pub struct RowByRow {
    plan: Plan,
    /// The plan in which the middle row is full, which stands for all in the cost.
    typical: Plan,
}

impl RowByRow {
    /// About `seconds` go to predicting the cost. The pattern must have a row and a column.
    pub fn new(plan: Plan, seconds: f64, run: &Run) -> Result<Self> {
        let mut typical = plan.with_full_row(plan.pattern.rows() / 2);
        typical.sharpen(seconds, run)?;
        Ok(Self { plan, typical })
    }

    pub fn widest(&self) -> f64 {
        self.typical.size().widest
    }

    /// Half of each sweep meets only zeros, and the threads have a trellis each.
    pub fn cost(&self, price: Price, run: &Run) -> Cost {
        let each = self.typical.gradient_cost(Price { seconds: price.seconds / 3.0, ..price });
        let seconds = each.seconds * self.plan.pattern.rows() as f64;
        Cost::new(seconds, each.bytes * run.threads_for(seconds) as f64)
    }

    /// Column by column, for entries in the order of the pattern's cells.
    pub fn minors<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        price: Price,
        run: &Run,
    ) -> Result<Sums<S>> {
        let Plan { pattern, origins, .. } = &self.plan;
        let of_row = |full: usize, run: &Run| {
            let plan = self.plan.with_full_row(full);
            let entry = |(row, col)| {
                let index = pattern.index(row, col).filter(|_| row != full)?;
                Some(&entries[origins.as_ref().map_or(index, |origins| origins[index])])
            };
            let entries: Vec<_> = plan.pattern.cells().map(entry).collect();
            let minors =
                Trellis::new(&plan, price, run)?.sweep(semiring, &entries, &|_| run.check())?;
            let own =
                minors.into_iter().zip(plan.pattern.cells()).filter(|(_, cell)| cell.0 == full);
            Ok(own.map(|(minor, _)| minor).collect::<Vec<_>>().into_iter())
        };
        let mut rows = run.job(WHAT, self.cost(price, run))?.blocks(pattern.rows(), of_row)?;
        if origins.is_some() {
            return Ok(rows.into_iter().flatten().collect());
        }
        let by_column = 0..pattern.rows() * pattern.cols();
        Ok(by_column.map(|index| rows[index % pattern.rows()].next().flatten()).collect())
    }
}

struct Link {
    from: u32,
    to: u32,
    entry: u32,
}

/// Nodes are numbered step by step, and links come in the order of the nodes that they reach.
struct Trellis {
    nodes: usize,
    /// None, if no path is complete.
    links: Vec<Link>,
}

impl Trellis {
    fn new(plan: &Plan, price: Price, run: &Run) -> Result<Self> {
        match plan.words() {
            1 => Self::of_subsets::<u64>(plan, price, run),
            _ => Self::of_subsets::<Vec<u64>>(plan, price, run),
        }
    }

    fn of_subsets<K: Subset>(plan: &Plan, price: Price, run: &Run) -> Result<Self> {
        let empty = Self { nodes: 1, links: Vec::new() };
        let Some(ranks) = plan.closing_ranks() else {
            return Ok(empty);
        };
        let (mut subsets, mut next) = (vec![K::empty(plan.words())], Vec::new());
        let (mut nodes, mut links, mut checked) = (1, Vec::<Link>::new(), 0);
        for step in plan.steps::<K>(&ranks) {
            let (first, fences) = (nodes - subsets.len(), step.fences(&subsets, LINKS_PER_CHECK));
            for part in 0..=fences.len() {
                for link in step.links(&subsets, fences[..part].last(), fences.get(part)) {
                    if next.last() != Some(&link.successor) {
                        next.push(link.successor);
                    }
                    links.push(Link {
                        from: first as u32 + link.from,
                        to: (nodes + next.len() - 1) as u32,
                        entry: step.moves[link.by as usize].entry.map_or(PASS, |it| it as u32),
                    });
                }
                if links.len() > checked + LINKS_PER_CHECK {
                    checked = links.len();
                    admit(nodes + next.len(), &mut links, price, run)?;
                }
            }
            if next.is_empty() {
                return Ok(empty);
            }
            nodes += next.len();
            std::mem::swap(&mut subsets, &mut next);
            next.clear();
        }
        Ok(Self { nodes, links })
    }

    /// Each entry's minor. `advance` is told of each further fraction that is done.
    fn sweep<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[Option<&S::Value>],
        advance: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Sums<S>> {
        let zeros = |count| std::iter::repeat_with(|| None).take(count).collect::<Sums<S>>();
        let unit = semiring.unit();
        let entry = |link: &Link| entries.get(link.entry as usize).map_or(Some(&unit), |it| *it);
        let third = LINKS_PER_CHECK as f64 / self.links.len().max(1) as f64 / 3.0;

        let mut forward = vec![Some(semiring.unit())];
        forward.reserve_exact(self.nodes);
        for links in self.links.chunks(LINKS_PER_CHECK) {
            for link in links {
                forward.resize_with(link.to as usize + 1, || None);
                let (sum, earlier) = forward.split_last_mut().expect("just resized");
                semiring.add_product(sum, entry(link), earlier[link.from as usize].as_ref());
            }
            advance(third)?;
        }

        let (mut backward, mut minors) = (zeros(self.nodes), zeros(entries.len()));
        backward[self.nodes - 1] = Some(semiring.unit());
        for links in self.links.rchunks(LINKS_PER_CHECK) {
            for link in links.iter().rev() {
                backward.truncate(link.to as usize + 1);
                let (onward, earlier) = backward.split_last_mut().expect("a link has two ends");
                let from = link.from as usize;
                semiring.add_product(&mut earlier[from], entry(link), onward.as_ref());
                if let Some(minor) = minors.get_mut(link.entry as usize) {
                    semiring.add_product(minor, forward[from].as_ref(), onward.as_ref());
                }
            }
            advance(2.0 * third)?;
        }
        Ok(minors)
    }
}

/// The predicted size may have been too small.
fn admit(nodes: usize, links: &mut Vec<Link>, price: Price, run: &Run) -> Result<()> {
    run.check()?;
    if nodes >= 1 << 31 {
        return Err(Error::too_large(format!("{WHAT} has more than 2^31 minors to keep.")));
    }
    if links.capacity() < links.len() + links.len() / 8 {
        let room = links.len() + links.len() / 2;
        run.admit_bytes(
            WHAT,
            2.0 * nodes as f64 * price.bytes + (room * size_of::<Link>()) as f64,
        )?;
        links.reserve_exact(room - links.len());
    }
    Ok(())
}
