//! A null vector, by back substitution from the column that had no pivot.

use super::factors::{take_last, Factors, Shape, Stop};
use super::plan::Plan;
use super::size::Method;
use crate::factor::Field;
use crate::number::Float;
use crate::run::Run;
use crate::Result;

impl<T: Float> Factors<T> {
    /// For an LU of residues that kept its triangles and stopped for want of a pivot. The vector is
    /// 1 at that column, and zero outside the subtree.
    pub fn null_vector(
        &self,
        field: impl Field<Entry = T>,
        plan: &Plan,
        run: &Run,
    ) -> Result<Vec<T>> {
        debug_assert!(self.method == Method::Lu && self.stop == Some(Stop::NoPivot));
        let (mut triangles, mut origins) = (&self.kept.triangles[..], &self.kept.origins[..]);
        let (mut vector, mut places) = (vec![T::zero(); plan.size.order], Vec::new());
        let last = self.kept.shapes[self.kept.shapes.len() - 1];
        // For each front still to come, the values in the columns of its complement.
        let mut stack = vec![T::zero(); last.size - last.done];
        stack[0] = T::one();
        for (index, &Shape { size, leading, done }) in self.kept.shapes.iter().enumerate().rev() {
            if stack.is_empty() {
                break;
            }
            run.check()?;
            let upper = &take_last(&mut triangles, 2 * done * size)[done * size..];
            let cols = &take_last(&mut origins, 2 * leading)[leading..];
            let mut solved = vec![T::zero(); done];
            solved.extend(stack.drain(stack.len() - (size - done)..));
            for (step, row) in upper.chunks_exact(size).enumerate().rev() {
                let terms = row[step + 1..].iter().zip(&solved[step + 1..]);
                let sum = terms.fold(T::zero(), |sum, (&u, &x)| field.reduce(sum - u * x));
                solved[step] = field.reduce(sum * field.inverse(row[step]));
            }
            let mut values = solved.clone();
            cols.iter().zip(solved).for_each(|(&origin, x)| values[origin as usize] = x);
            let front = plan.tree.fronts[index];
            let (all_delayed, mut start) = (leading - front.pivots as usize, 0);
            for (place, &x) in front.places().zip(&values[all_delayed..]) {
                vector[plan.tree.order[place] as usize] = x;
            }
            for child in plan.children.of(index).iter().map(|&child| child as usize) {
                let delayed = start..start + self.kept.shapes[child].delayed();
                start = delayed.end;
                plan.rows_in_parent(child, delayed, all_delayed, &mut places);
                stack.extend(places.iter().map(|&place| values[place]));
            }
        }
        Ok(vector)
    }
}
