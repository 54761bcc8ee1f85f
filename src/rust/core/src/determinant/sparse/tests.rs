//! Sparse elimination against dense exact arithmetic, on patterns and entries of many kinds.

use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::Zero;

use super::residues::Residues;
use super::*;
use crate::answer::estimate::{modulus, ratio, wide};
use crate::determinant::families::shuffled;
use crate::factor::shape::Square;
use crate::matrix::{Entries, Pattern};
use crate::number::Scaled;
use crate::run::Settings;
use crate::testing::{run_on, runs_on_every_backend};
use crate::ErrorKind;

const TOL: f64 = 1.0 / (1 << 26) as f64;

struct Case {
    pattern: Pattern,
    entries: Entries<'static>,
}

impl Case {
    /// Cells that are given twice are summed.
    fn new(order: usize, cells: impl IntoIterator<Item = (usize, usize, Complex64)>) -> Self {
        let mut sums = std::collections::BTreeMap::<_, Complex64>::new();
        cells.into_iter().for_each(|(row, col, x)| *sums.entry((col, row)).or_default() += x);
        sums.retain(|_, x| !x.is_zero());
        let rows = |col| sums.range((col, 0)..(col + 1, 0)).map(|cell| cell.0 .1);
        let entries = match sums.values().all(|z| z.im == 0.0) {
            true => Vec::from_iter(sums.values().map(|z| z.re)).into(),
            false => Vec::from_iter(sums.values().copied()).into(),
        };
        Self { pattern: Pattern::from_columns(order, (0..order).map(rows)), entries }
    }

    /// With `diagonal` added to the Laplacian of these edges, each of this `weight`.
    fn laplacian(order: usize, edges: &[(usize, usize)], weight: f64, diagonal: f64) -> Self {
        let cells = edges
            .iter()
            .flat_map(|&(a, b)| [(a, a, weight), (b, b, weight), (a, b, -weight), (b, a, -weight)]);
        let cells = cells.chain((0..order).map(|at| (at, at, diagonal)));
        Self::new(order, cells.map(|(row, col, x)| (row, col, x.into())))
    }

    fn toeplitz(order: usize, diagonals: &[(isize, f64)]) -> Self {
        let cell = move |row: usize, &(offset, x): &(isize, f64)| {
            Some((row, row.checked_add_signed(offset).filter(|&col| col < order)?, x.into()))
        };
        Self::new(
            order,
            (0..order).flat_map(|row| diagonals.iter().filter_map(move |it| cell(row, it))),
        )
    }

    fn matrix(&self) -> Matrix<'_> {
        Matrix::sparse(&self.pattern, self.entries.slice(0..self.entries.len()))
    }

    fn value(&self, accuracy: Accuracy, run: &Run) -> Value {
        Sparse::new(&self.matrix(), run).unwrap().determinant(accuracy.into(), run).unwrap()
    }

    fn truth(&self, run: &Run) -> Estimate {
        let matrix = self.matrix();
        let answer =
            crate::determinant::exact::determinant(&Square::dense(matrix.dense(run).unwrap()), run);
        Value::try_from(answer.unwrap()).unwrap().estimate()
    }
}

/// As a fraction of the estimate's value.
fn distance(estimate: &Estimate, truth: &Estimate) -> f64 {
    match estimate.value - truth.value {
        gap if gap.is_zero() => 0.0,
        gap => ratio(modulus(gap), modulus(estimate.value)),
    }
}

fn grid(side: usize) -> Vec<(usize, usize)> {
    let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    across.chain((side..side * side).map(|at| (at - side, at))).collect()
}

/// A connected graph: a tree, a band, a wheel, or a tree with a few or many more edges.
fn graph(rng: &mut Rng, order: usize) -> Vec<(usize, usize)> {
    let (kind, mut edges) = (rng.usize(0..5), Vec::new());
    for node in 1..order {
        let mut earlier = |count| (0..count).map(|_| rng.usize(0..node)).collect();
        let others: Vec<usize> = match kind {
            0 => earlier(1),
            1 => (node.saturating_sub(3)..node).collect(),
            2 => vec![0, node - 1],
            3 => earlier(1 + node % 2),
            _ => earlier(5),
        };
        edges.extend(others.into_iter().map(|other| (other, node)));
    }
    edges
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Definite,
    NearlySingular,
    Indefinite,
    SmallDiagonal,
    General,
    Graded,
    Shuffled,
}

impl Kind {
    const ALL: [Self; 7] = [
        Self::Definite,
        Self::NearlySingular,
        Self::Indefinite,
        Self::SmallDiagonal,
        Self::General,
        Self::Graded,
        Self::Shuffled,
    ];

    /// The entries have few bits, so that exact arithmetic is quick.
    fn draw(self, rng: &mut Rng, order: usize, complex: bool) -> Case {
        let (edges, rows) = (graph(rng, order), shuffled(rng, order));
        let scales: Vec<f64> = (0..2 * order).map(|_| 2f64.powi(rng.i32(-30..30))).collect();
        let mut part = || f64::from(2 * rng.i32(-32..32) + 1) / 64.0;
        let mut entry = || Complex64::new(part(), if complex { part() } else { 0.0 });
        let mut cells = Vec::new();
        for (a, b) in edges {
            let x = entry();
            match self {
                Self::Definite | Self::NearlySingular => {
                    let x = if self == Self::Definite { x } else { -x.norm_sqr() * Complex64::ONE };
                    let weight = x.l1_norm().into();
                    cells.extend([(a, b, x), (b, a, x.conj()), (a, a, weight), (b, b, weight)]);
                }
                Self::Indefinite | Self::SmallDiagonal => {
                    cells.extend([(a, b, x), (b, a, x.conj())])
                }
                _ if x.re > 0.5 => cells.push((a, b, x)),
                _ => cells.extend([(a, b, x), (b, a, entry())]),
            }
        }
        cells.extend((0..order).map(|at| match self {
            Self::Definite => (at, at, 0.125.into()),
            Self::NearlySingular => (at, at, 2f64.powi(-20 - order as i32 % 25).into()),
            Self::Indefinite => (at, at, entry().re.into()),
            Self::SmallDiagonal => (at, at, (entry().re / 4096.0).into()),
            _ => (at, at, entry()),
        }));
        let placed = cells.into_iter().map(|(row, col, x)| match self {
            Self::Graded => (row, col, x * scales[row] * scales[order + col]),
            Self::Shuffled => (rows[row], col, x),
            _ => (row, col, x),
        });
        Case::new(order, placed)
    }
}

#[test]
fn both_bounds_cover_the_error_in_every_layout_and_precision() {
    let (mut rng, runs) = (Rng::with_seed(1), Vec::from_iter(runs_on_every_backend()));
    let (mut passes, mut sharp) = (0, 0);
    for (trial, kind) in Kind::ALL.into_iter().cycle().take(56).enumerate() {
        let order = rng.usize(2..if trial < 42 { 30 } else { 80 });
        let (case, run) = (kind.draw(&mut rng, order, trial % 4 == 3), &runs[trial % runs.len()]);
        let (matrix, truth) = (case.matrix(), case.value(Accuracy::Exact, run).estimate());
        for layout in [Layout::usual(&matrix, run), Layout::matched(&matrix, run)] {
            for precision in [Precision::Double, Precision::Twofold] {
                for check in [Check::Nothing, Check::Until(&|_| false)] {
                    let layout = layout.as_ref().unwrap();
                    let Some(pass) = floating::pass(layout, precision, check, run).unwrap() else {
                        continue;
                    };
                    let (actual, said) =
                        (distance(&pass.estimate, &truth), pass.estimate.fraction());
                    assert!(actual <= said + 1e-31, "{kind:?} {order}: {actual} > {said}");
                    passes += 1;
                    sharp += usize::from(said < 1e-9);
                }
            }
        }
    }
    assert!(passes > 400 && sharp > 330, "{passes} {sharp}");
}

#[test]
fn exact_values_are_those_of_dense_elimination() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    for (trial, kind) in Kind::ALL.into_iter().cycle().take(42).enumerate() {
        let order = rng.usize(2..if trial < 35 { 24 } else { 60 });
        let case = kind.draw(&mut rng, order, trial % 4 == 1 && order < 24);
        let truth = case.truth(&run);
        assert!(
            distance(&case.value(Accuracy::Exact, &run).estimate(), &truth) < 1e-30,
            "{kind:?}"
        );
        let rounded = case.value(Accuracy::DEFAULT, &run).estimate();
        assert!(rounded.is_within(TOL) && distance(&rounded, &truth) <= TOL, "{kind:?} {order}");
    }
}

#[test]
fn selected_inversion_gives_the_sum_that_the_entire_inverse_does() {
    let (mut rng, run) = (Rng::with_seed(3), Run::default());
    for (trial, kind) in
        [Kind::Definite, Kind::Indefinite, Kind::General].repeat(6).into_iter().enumerate()
    {
        let case = kind.draw(&mut rng, if trial < 12 { 25 } else { 110 }, false);
        let matrix = case.matrix();
        let (dense, order) = (matrix.dense(&run).unwrap(), matrix.rows);
        let dense = nalgebra::DMatrix::from_column_slice(order, order, dense.doubles().unwrap());
        let inverse = dense.transpose().try_inverse().unwrap();
        let least = dense.abs().dot(&inverse.abs()) * f64::EPSILON / 2.0;
        let layout = Layout::usual(&matrix, &run).unwrap();
        let pass = floating::pass(&layout, Precision::Double, Check::Until(&|_| false), &run);
        // |L| |U| is at least |A|, and no entry counts fewer than five roundings.
        let excess = pass.unwrap().unwrap().estimate.fraction() / least;
        let most = if kind == Kind::Definite { 150.0 } else { 10_000.0 };
        assert!((5.0..most).contains(&excess), "{kind:?} {excess}");
    }
}

#[test]
fn a_long_band_that_is_far_from_symmetric_needs_only_doubles() {
    let (order, run) = (3000, Run::default());
    for (below, middle, above) in [(0.1, -0.2, 0.9), (0.9, -0.2, 0.1), (1.0, 0.01, 1e-3)] {
        let case = Case::toeplitz(order, &[(-1, below), (0, middle), (1, above)]);
        let [below, middle, above] = [below, middle, above].map(|x| wide(Scaled::from(x)));
        let start = (wide(Scaled::from(1.0)), middle);
        let minors = (1..order).fold(start, |(a, b), _| (b, middle * b - below * above * a));
        let matrix = case.matrix();
        let (layout, check) = (Layout::usual(&matrix, &run).unwrap(), Check::Until(&|_| false));
        let pass = floating::pass(&layout, Precision::Double, check, &run).unwrap().unwrap();
        assert!(distance(&pass.estimate, &Estimate::exactly(minors.1)) <= pass.estimate.fraction());
        assert!(pass.estimate.fraction() < 1e-9, "{}", pass.estimate.fraction());
    }
}

#[test]
fn errors_that_matter_only_as_a_product_are_seen() {
    // Two blocks whose last pivots cancel to zero in doubles, and a faint link between them.
    let (third, run) = (1.0 / 3.0, Run::default());
    let block =
        |at: usize| [(at, at, 3.0), (at, at + 1, 1.0), (at + 1, at, 1.0), (at + 1, at + 1, third)];
    let cells = block(0).into_iter().chain(block(2)).chain([(1, 3, 1e-30), (3, 1, 1e-30)]);
    let case = Case::new(4, cells.map(|(row, col, x)| (row, col, x.into())));
    let (rounded, truth) = (case.value(Accuracy::DEFAULT, &run).estimate(), case.truth(&run));
    assert!(distance(&rounded, &truth) <= TOL);
}

#[test]
fn singular_matrices_are_zero_or_in_doubt() {
    let (mut rng, run) = (Rng::with_seed(4), Run::default());
    for order in [5, 12, 40, 70, 130] {
        let edges = graph(&mut rng, order);
        let integers = Case::laplacian(order, &edges, 3.0, 0.0);
        assert!(integers.value(Accuracy::DEFAULT, &run).is_surely_zero());
        let fractions = Case::laplacian(order, &edges, 0.375, 0.0);
        assert!(fractions.value(Accuracy::Exact, &run).is_surely_zero());
        assert!(fractions.value(Accuracy::DEFAULT, &run).estimate().relative_error().is_infinite());
    }
}

#[test]
fn a_null_vector_is_found_on_either_side_and_only_if_there_is_one() {
    let (mut rng, run) = (Rng::with_seed(5), Run::default());
    for trial in 0..12 {
        let (order, is_singular) = (50, trial % 3 > 0);
        let weights: Vec<f64> = (0..order).map(|_| [1.0, -2.0, 7.0][rng.usize(0..3)]).collect();
        let mut cells = vec![(0, 0, f64::from(!is_singular))];
        for (a, b) in graph(&mut rng, order).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            let x = f64::from(rng.i32(1..100));
            cells.extend([(a, b, x * weights[a]), (a, a, -x * weights[b])]);
        }
        let turned = |(row, col, x): (_, _, f64)| match trial % 2 {
            0 => (row, col, x.into()),
            _ => (col, row, x.into()),
        };
        let case = Case::new(order, cells.into_iter().map(turned));
        let matrix = case.matrix();
        let layout = Layout::usual(&matrix, &run).unwrap();
        let residues = Residues::new(&layout.matrix(), &run).unwrap();
        assert_eq!(singular::is_proved(&layout, &residues, &run), Ok(is_singular), "{trial}");
    }
}

#[test]
fn a_grid_has_its_published_number_of_spanning_trees() {
    // OEIS A007341. Adding 1 to a corner of the Laplacian gives its cofactor.
    let Case { pattern, entries } = Case::laplacian(64, &grid(8), 1.0, 0.0);
    let Entries::Real(mut values) = entries else { unreachable!() };
    values.to_mut()[0] += 1.0;
    let count: BigInt = "126231322912498539682594816".parse().unwrap();
    let case = Case { pattern, entries: Entries::Real(values) };
    assert_eq!(case.value(Accuracy::Exact, &Run::default()), Value::integer(count));
}

#[test]
fn an_arrow_with_a_faint_diagonal_is_matched_and_not_filled_in() {
    let (order, faint) = (2000, 2f64.powi(-40));
    let spokes = (1..order).flat_map(|at| [(at, at, faint), (0, at, 1.0), (at, 0, -1.0)]);
    let case = Case::new(order, spokes.chain([(0, 0, 1.0)]).map(|(i, j, x)| (i, j, x.into())));
    let run = Run::new(Settings { max_gb: 0.005, ..Settings::default() }, ());
    let truth = Scaled::new(1.0 + (order - 1) as f64 / faint, -40 * (order as i64 - 1));
    let rounded = case.value(Accuracy::DEFAULT, &run).estimate();
    assert!(rounded.is_within(TOL) && distance(&rounded, &Estimate::exactly(wide(truth))) <= TOL);
}

#[test]
fn threads_change_no_bit() {
    for diagonal in [0.25, -1.7] {
        let case = Case::laplacian(130 * 130, &grid(130), 1.0, diagonal);
        let matrix = case.matrix();
        let layout = Layout::usual(&matrix, &Run::default()).unwrap();
        assert!(layout.plan.is_shared());
        let [one, three] = [1, 3].map(|threads| {
            let pass = floating::pass(&layout, Precision::Double, Check::Nothing, &run_on(threads));
            pass.unwrap().unwrap().estimate
        });
        let path =
            (0..130).map(|k| 2.0 - 2.0 * (f64::from(k) * std::f64::consts::PI / 130.0).cos());
        let sums = path.clone().flat_map(|a| path.clone().map(move |b| a + b + diagonal));
        assert!((one.value.ln_modulus() - sums.map(|x| x.abs().ln()).sum::<f64>()).abs() < 1e-6);
        assert_eq!(one, three);
    }
}

#[test]
fn too_much_fill_is_refused_by_name() {
    let mut rng = Rng::with_seed(6);
    let edges: Vec<_> = (0..12_000).map(|at| (at % 3000, rng.usize(0..3000))).collect();
    let case = Case::laplacian(3000, &edges, 1.0, 0.5);
    let run = Run::new(Settings { max_gb: 0.004, ..Settings::default() }, ());
    let error = Sparse::new(&case.matrix(), &run).err().unwrap();
    assert!(error.kind == ErrorKind::TooLarge && error.message.contains("of fill-in"));
}
