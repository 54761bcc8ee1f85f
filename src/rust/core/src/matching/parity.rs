//! Whether a pattern has an odd number of complete matchings, in O(rows cols^2 / 64).
//!
//! Modulo 2 there are no signs, so a square pattern's count is its determinant, which elimination
//! finds. A tall one's is the sum of its largest minors. That is the Pfaffian of t(X) S X, where S
//! has ones off its diagonal (de Bruijn 1955), and modulo 2 a Pfaffian equals its determinant.

use super::costs::PARITY_SECONDS_PER_WORD;
use super::{irreducible_blocks, Block};
use crate::matrix::Pattern;
use crate::run::{Cost, Run};
use crate::Result;

/// A column of zeros and ones.
type Bits = Vec<u64>;

/// For a square or tall pattern.
pub fn has_odd_matchings(pattern: &Pattern, run: &Run) -> Result<bool> {
    let Some(blocks) = irreducible_blocks(pattern, run)? else {
        return Ok(false);
    };
    let total = blocks.iter().map(cost).fold(Cost::default(), |total, cost| total + cost);
    let job = run.job("This elimination modulo 2", total)?;
    let mut place_of_row = vec![None; pattern.rows()];
    for block in &blocks {
        block.rows.iter().enumerate().for_each(|(place, &row)| place_of_row[row] = Some(place));
        let column = |&col: &usize| {
            let places = pattern.column(col).iter().filter_map(|&row| place_of_row[row as usize]);
            run.check().map(|()| bits(block.rows.len(), places))
        };
        let mut columns = block.cols.iter().map(column).collect::<Result<Vec<_>>>()?;
        if block.rows.len() > block.cols.len() {
            columns = skew_product(&columns, run)?;
        }
        if !are_independent(columns, run)? {
            return Ok(false);
        }
        block.rows.iter().for_each(|&row| place_of_row[row] = None);
        job.advance(cost(block).seconds / total.seconds)?;
    }
    Ok(true)
}

fn cost(block: &Block) -> Cost {
    let (rows, cols) = (block.rows.len() as f64, block.cols.len() as f64);
    let words = cols * (rows / 64.0).ceil();
    let passes = if rows > cols { cols } else { cols / 5.0 };
    Cost::new(words * passes * PARITY_SECONDS_PER_WORD, 16.0 * words)
}

fn bits(length: usize, ones: impl Iterator<Item = usize>) -> Bits {
    let mut words = vec![0; length.div_ceil(64)];
    ones.for_each(|place| words[place / 64] |= 1 << (place % 64));
    words
}

/// t(X) S X. An odd number of columns gains one more, with a one in a row of its own.
fn skew_product(columns: &[Bits], run: &Run) -> Result<Vec<Bits>> {
    let overlap_is_odd = |a: &Bits, b: &Bits| {
        a.iter().zip(b).fold(0, |sum, (a, b)| sum ^ (a & b)).count_ones() % 2 == 1
    };
    let odd: Vec<bool> = columns.iter().map(|column| overlap_is_odd(column, column)).collect();
    let entry = |i: usize, j: usize| match (columns.get(i), columns.get(j)) {
        (Some(a), Some(b)) => (odd[i] & odd[j]) ^ overlap_is_odd(a, b),
        (None, None) => false,
        _ => odd[i.min(j)],
    };
    let order = columns.len().next_multiple_of(2);
    let column = |j| run.check().map(|()| bits(order, (0..order).filter(|&i| entry(i, j))));
    (0..order).map(column).collect()
}

fn are_independent(mut columns: Vec<Bits>, run: &Run) -> Result<bool> {
    while let Some(pivot) = columns.pop() {
        run.check()?;
        let Some(word) = pivot.iter().position(|&word| word != 0) else {
            return Ok(false);
        };
        let bit = 1 << pivot[word].trailing_zeros();
        for column in columns.iter_mut().filter(|column| column[word] & bit != 0) {
            column[word..].iter_mut().zip(&pivot[word..]).for_each(|(a, b)| *a ^= b);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derangements_are_odd_in_number_at_even_orders() {
        for order in [2, 3, 64, 65, 130, 131] {
            let off_diagonal = Pattern::from_fn(order, order, |row, col| row != col);
            assert_eq!(has_odd_matchings(&off_diagonal, &Run::default()), Ok(order % 2 == 0));
        }
    }

    #[test]
    fn a_tall_staircase_has_one_matching_for_each_row() {
        for cols in [1, 2, 63, 64, 129, 130] {
            let stairs = Pattern::from_fn(cols + 1, cols, |row, col| row == col || row == col + 1);
            assert_eq!(has_odd_matchings(&stairs, &Run::default()), Ok(cols % 2 == 0));
        }
    }
}
