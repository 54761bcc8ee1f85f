#' The determinant of a matrix
#'
#' `mdet()` computes a determinant, or with `log = TRUE` a log-determinant, of a dense or sparse
#' matrix. Unlike [det()], it checks its result: that is within `tol` of the true value, or comes
#' with a warning. For integers, an answer below \eqn{2^{53}}{2^53} is exact, so `mdet(x) == 0` is a
#' sound test of singularity. With `exact = TRUE` the result is proved, whatever its size.
#'
#' The determinant of the 0 x 0 matrix is 1.
#'
#' @section Accuracy:
#' `method = "auto"` scales the rows and columns by powers of two, so that nothing overflows on the
#' way, and estimates the error of its elimination. If that exceeds `tol`, it takes more precision,
#' within a budget that keeps a call inside [optim()] quick.
#'
#' | entries | order | most precision |
#' | --- | --- | --- |
#' | integers | any | exact |
#' | others | through 30 | exact |
#' | others | through 400 | double-double (32 digits) |
#' | others | larger | double-double, unless singular to working precision |
#'
#' The order is that of each independent block. Past the budget, the best value comes with a
#' `gendet_warning_accuracy` that says how many digits to trust.
#'
#' With `log = TRUE` and real entries, the warning judges the number that is returned. It comes only
#' if the sign is in doubt, or `modulus` may be off by more than `tol * max(1, abs(modulus))`. Above
#' order 200, a logarithm that passes this test gets no further precision.
#'
#' Here a double means its binary value, and text its decimal value. No double is one tenth, so
#' `matrix(1:9 / 10, 3)` is not quite singular, and its determinant is about `4e-18`. The same
#' matrix as text gives 0. To ask whether measured data are *nearly* singular, use [rcond()].
#'
#' An `NA` entry gives `NA`, and `NaN` gives `NaN` (both `NA`, if exact). An infinite entry gives
#' `NaN`, and a result outside the range of doubles gives 0 or an infinity, each with a
#' `gendet_warning_range`. `log = TRUE` has no such limit.
#'
#' @section Cost:
#' A matrix with many zeros is first split into independent blocks, whatever the order of its rows
#' and columns, so a triangular one takes no elimination. A block that is mostly zeros gets a sparse
#' Cholesky or LU factorisation in a fill-reducing order, whether it came as a sparse `Matrix` or
#' not. Its fill-in is predicted first, and refused if it would pass `gendet.max_gb`. A sparse block
#' gets double-double unless that would take many seconds.
#'
#' | work, at order *n* | operations | memory |
#' | --- | --- | --- |
#' | doubles | \eqn{n^3}, about as [determinant()] | one copy, or three for a hard case |
#' | doubles, a covariance or other definite matrix | half that, as [chol()] | half a copy |
#' | doubles, a band of width *w* | \eqn{n w^2} | \eqn{n w} |
#' | doubles, a tree or an arrow | \eqn{n} | \eqn{n} |
#' | doubles, a grid or a map of regions | about \eqn{n^{1.5}}{n^1.5} | little more than \eqn{n} |
#' | exact, sparse | the same, for every seven digits of the answer | the same |
#' | exact, entries of *b* bits | usually \eqn{n^3 b^2}; at worst \eqn{n^4 b} | two copies or more |
#' | `method = "minors"` | \eqn{n 2^n}; polynomial for a band | \eqn{2^n} |
#'
#' The worst exact cases are complex entries, and determinants that are tiny beside the entries or
#' are high powers. Work past the limits in [gendet-options] is refused, with its predicted time.
#'
#' @inheritParams permanent
#' @param x A square matrix, in any form that [gendet-input] lists. An \eqn{n \times n \times
#'   k}{n x n x k} array or a list of matrices is a batch.
#' @param method `"auto"` picks the algorithm and checks its accuracy. The others make one pass
#'   with no check. `"lu"` is elimination in doubles. `"minors"` is expansion by minors, which never
#'   divides, and is exact on integers or when asked.
#'
#' @inherit permanent return
#'
#' @references
#' Bareiss, E. H. (1968). Sylvester's identity and multistep integer-preserving Gaussian
#' elimination. *Mathematics of Computation*, 22, 565--578.
#'
#' Abbott, J., Bronstein, M. and Mulders, T. (1999). Fast deterministic computation of determinants
#' of dense matrices. *Proceedings of ISSAC 1999*, 197--204.
#'
#' Duff, I. S. and Reid, J. K. (1983). The multifrontal solution of indefinite sparse symmetric
#' linear equations. *ACM Transactions on Mathematical Software*, 9, 302--325.
#'
#' Higham, N. J. (2002). *Accuracy and Stability of Numerical Algorithms*, 2nd edition. SIAM.
#'
#' @seealso [minors()], [laplace()] and [simplex_volume()], which build on it, and [symdet()] for
#'   the determinant's formula. [pfaffian()] is its square root, for a skew-symmetric matrix.
#' @concept log-determinant
#' @concept Cholesky
#' @concept sparse matrix
#' @concept spanning trees
#' @concept Gaussian likelihood
#' @concept exact arithmetic
#' @examples
#' x <- rbind(c(15, 10, 14), c(6, 13, 23), c(116, 16, 56))
#' c(det(x), mdet(x)) == 8952
#'
#' # Binary and decimal tenths
#' mdet(matrix(1:9 / 10, 3))
#' mdet(matrix(paste0("0.", 1:9), 3))
#'
#' # The spanning trees of the complete graph on 50 points
#' mdet(diag(50, 49) - 1, exact = TRUE)
#'
#' # Too small for a double
#' mdet(diag(0.1, 400), log = TRUE)
#'
#' # The log-determinant of a sparse precision matrix, for a series of 100,000
#' if (requireNamespace("Matrix", quietly = TRUE)) {
#'   bands <- list(rep(1.25, 1e5), rep(-0.5, 1e5))
#'   mdet(Matrix::bandSparse(1e5, k = 0:1, diagonals = bands, symmetric = TRUE), log = TRUE)
#' }
#'
#' # A batch
#' mdet(list(first = x, second = diag(2)))
#' @export
mdet <- function(x, ..., exact = NULL, log = FALSE, tol = sqrt(.Machine$double.eps),
                 method = c("auto", "lu", "minors")) {
  if (...length() > 0) refuse_dots(...)
  # A call to a helper takes a tenth of a small determinant's time, so a plain matrix makes none.
  plain <- !missing(x) && !is.object(x) && is.matrix(x) && (is.numeric(x) || is.complex(x))
  numbers <- if (plain) x else as_batch(x)
  method <- if (missing(method)) "auto" else choose_one(method, "method", c("auto", "lu", "minors"))
  outcome <- .Call(wrap__mdet, numbers, exact, log, tol, method)
  if (plain && !is.object(outcome)) outcome else with_batch_names(signal_outcome(outcome), x)
}
