//! The gradient of an expansion over multisets, by a sweep forwards and one backwards.
//!
//! A layer holds a value for each multiset, and there is one layer for each number of steps passed
//! over. The backward sweep needs the forward layers in reverse. If they are large, only every so
//! many are kept, and those between are made again.

use num_bigint::BigInt;

use crate::minors::{Numeric, Price, Semiring};
use crate::permanent::component::Component;
use crate::permanent::repeated::{Counter, Multisets, MINORS_PER_CHECK};
use crate::permanent::WHAT_MINORS;
use crate::run::{Cost, Job, Run};
use crate::Result;

/// Up to this many values, all the layers are kept.
const KEPT_VALUES: f64 = 1e6;

type Layer<S> = Vec<Option<<S as Semiring>::Value>>;

impl Multisets {
    /// The layers from one that is kept to the next.
    pub(super) fn layers_per_segment(&self) -> usize {
        let all = self.visits();
        if self.minors() * all as f64 <= KEPT_VALUES {
            all
        } else {
            all.isqrt()
        }
    }

    pub(super) fn gradient_cost(&self, price: Price) -> Cost {
        let (all, segment) = (self.visits(), self.layers_per_segment());
        let (sweeps, layers) = if segment == all { (3.0, all + 1) } else { (4.0, 2 * segment + 3) };
        let one = self.cost(price.seconds, price.bytes);
        Cost::new(sweeps * one.seconds, layers as f64 * one.bytes)
    }

    /// The permanent's derivative in each kind's entry at each step, kind by kind.
    pub(super) fn gradient<S: Numeric>(
        &self,
        component: &Component,
        semiring: &S,
        entries: &[S::Value],
        count: impl Fn(BigInt) -> S::Value,
        (price, segment): (Price, usize),
        run: &Run,
    ) -> Result<Layer<S>> {
        let serial = run.serial();
        let job = serial.job(WHAT_MINORS, self.gradient_cost(price))?;
        let (strides, cells) = (self.strides(), self.cells(component, entries));
        let sweeps = if segment < self.visits() { 3.0 } else { 2.0 };
        let fraction = 1.0 / (sweeps * self.minors() * self.visits() as f64);
        let sweeper = Sweeper { multisets: self, semiring, strides, cells, job, fraction };

        // The layer before each segment.
        let mut kept: Vec<Option<Layer<S>>> = vec![None];
        for end in (segment..self.visits()).step_by(segment) {
            let mut layer = None;
            for passed in end - segment..end {
                let before = layer.as_ref().or(kept[kept.len() - 1].as_ref());
                layer = Some(sweeper.forward(passed, before)?);
            }
            kept.push(layer);
        }

        let (mut backward, mut used) = (Vec::new(), Counter::new(self.kinds.len()));
        for index in 0..sweeper.strides[self.kinds.len()] {
            if used.size == self.choices || index % MINORS_PER_CHECK == 0 {
                run.check()?;
            }
            backward.push((used.size == self.choices).then(|| count(self.ways(&used.counts))));
            used.advance(self);
        }
        let mut derivatives: Layer<S> =
            std::iter::repeat_with(|| None).take(self.kinds.len() * self.steps).collect();
        for (number, before) in kept.into_iter().enumerate().rev() {
            let passes = number * segment..self.visits().min((number + 1) * segment);
            let mut layers: Vec<Layer<S>> = Vec::new();
            for passed in passes.clone() {
                layers.push(sweeper.forward(passed, layers.last().or(before.as_ref()))?);
            }
            for (passed, forward) in passes.zip(layers).rev() {
                sweeper.backward(passed, &forward, &mut backward, &mut derivatives)?;
            }
        }
        Ok(derivatives)
    }
}

struct Sweeper<'a, S: Numeric> {
    multisets: &'a Multisets,
    semiring: &'a S,
    strides: Vec<usize>,
    /// By step and kind.
    cells: Vec<Vec<Option<&'a S::Value>>>,
    job: Job<'a>,
    /// The part of the job that one multiset makes in one sweep.
    fraction: f64,
}

impl<S: Numeric> Sweeper<'_, S> {
    /// For each multiset, the sum of the ways to take it while passing over `passed` steps.
    fn forward(&self, passed: usize, before: Option<&Layer<S>>) -> Result<Layer<S>> {
        let (multisets, semiring, unit) = (self.multisets, self.semiring, self.semiring.unit());
        let (kinds, total) = (multisets.kinds.len(), self.strides[multisets.kinds.len()]);
        let (mut layer, mut used) = (Vec::with_capacity(total), Counter::new(kinds));
        layer.push(Some(semiring.unit()));
        for index in 1..total {
            used.advance(multisets);
            self.advance(index - 1)?;
            let mut sum = None;
            if used.size < multisets.choices {
                semiring.add_product(
                    &mut sum,
                    Some(&unit),
                    before.and_then(|it| it[index].as_ref()),
                );
                let cells = &self.cells[passed + used.size - 1];
                for kind in (0..kinds).filter(|&kind| used.counts[kind] > 0) {
                    let fewer = layer[index - self.strides[kind]].as_ref();
                    semiring.add_product(&mut sum, cells[kind], fewer);
                }
            }
            layer.push(sum);
        }
        Ok(layer)
    }

    /// Turns the sums of the ways to finish from each multiset, after one more pass than `passed`,
    /// into those after `passed`. Each choice on the way adds to its entry's derivative.
    fn backward(
        &self,
        passed: usize,
        forward: &Layer<S>,
        backward: &mut Layer<S>,
        derivatives: &mut Layer<S>,
    ) -> Result<()> {
        let (multisets, semiring) = (self.multisets, self.semiring);
        // Counting down through the multisets is counting up through what they leave.
        let mut left = Counter::new(multisets.kinds.len());
        let most: usize = multisets.kinds.iter().map(|kind| multisets.radix(kind) - 1).sum();
        for index in (0..backward.len()).rev() {
            self.advance(index)?;
            let size = most - left.size;
            if size < multisets.choices {
                let (step, (sum, later)) = (passed + size, backward[index..].split_at_mut(1));
                for (kind, &cell) in self.cells[step].iter().enumerate() {
                    if left.counts[kind] > 0 {
                        let onward = later[self.strides[kind] - 1].as_ref();
                        let derivative = &mut derivatives[kind * multisets.steps + step];
                        semiring.add_product(&mut sum[0], cell, onward);
                        semiring.add_product(derivative, forward[index].as_ref(), onward);
                    }
                }
            }
            left.advance(multisets);
        }
        Ok(())
    }

    #[inline]
    fn advance(&self, index: usize) -> Result<()> {
        match index % MINORS_PER_CHECK {
            0 => self
                .job
                .advance(self.fraction * self.multisets.minors().min(MINORS_PER_CHECK as f64)),
            _ => Ok(()),
        }
    }
}
