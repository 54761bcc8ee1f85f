#' All the minors of a permanent
#'
#' Entry `[i, j]` of `permanent_minors(x)` is the permanent of `x` without row `i` and column `j`.
#' These permanental minors, or subpermanents, are also the gradient of [permanent()]: its
#' derivative in each entry. Boson samplers use them to place the next photon. They are found all
#' at once, in a small multiple of the time of one permanent.
#'
#' `x` may have any shape. Along any row of a square or wide matrix, or any column of a square or
#' tall one, the entries times their minors sum to the permanent.
#'
#' @section Accuracy:
#' The rules and the budget are those of [permanent()], with its default `tol`, which here is
#' relative to the largest minor. For integers, every minor below \eqn{2^{53}}{2^53} is exact. An
#' `NA`, `NaN` or infinite entry spoils just the minors that hold it.
#'
#' @section Cost:
#' The cheapest of these ways is taken, whatever the order of the rows and columns.
#'
#' | matrix | way | operations |
#' | --- | --- | --- |
#' | dense, of order *n* | Glynn's formula, on vectors and threads | \eqn{n 2^n} |
#' | lines repeated *a*, *b*, ... times | the same, or minors | \eqn{n (a + 1) (b + 1) \ldots} |
#' | *m* by *n*, with *m* the smaller | the same, or minors | \eqn{m n 2^m} |
#' | a band or grid of width *w* | minors, forwards and backwards | \eqn{n^2 w 2^w} |
#'
#' A square matrix that is block diagonal or block triangular in some order is done block by block.
#' The result is dense even if `x` is sparse, since a zero entry has a minor too. Work past the
#' limits in [gendet-options] is refused at once, with its predicted time.
#'
#' @inheritParams permanent
#' @param x One matrix of any shape, in any form that [gendet-input] lists.
#'
#' @return A matrix of the size of `x`, with its dimnames.
#'
#'   If exact: a [gmp::bigz] matrix for integer entries and otherwise a [gmp::bigq] one, or
#'   `list(re =, im =)` of those for complex `x`. They can hold no dimnames.
#'
#' @seealso [pair_probabilities()], which is built on them, and [minors()] for the determinant's.
#' @concept subpermanents
#' @concept permanental minors
#' @concept gradient of the permanent
#' @concept boson sampling
#' @examples
#' x <- rbind(c(6, 7, 2), c(1, 5, 9), c(8, 3, 4))
#' permanent_minors(x)
#'
#' # Each row expands to the permanent
#' rowSums(x * permanent_minors(x))
#' permanent(x)
#'
#' # Of the ways for 20 people each to take someone else's hat, those in which the first takes the
#' # second's
#' permanent_minors(1 - diag(20), exact = TRUE)[1, 2]
#' @export
permanent_minors <- function(x, ..., exact = NULL) {
  if (...length() > 0) refuse_dots(...)
  numbers <- as_numbers(x)
  values <- signal_outcome(.Call(wrap__permanent_minors, numbers, exact))
  shaped_like(values, numbers)
}

#' The probability of each pair in a random matching
#'
#' Suppose that each row is paired with a different column, at random, and that the chance of each
#' such assignment is proportional to the product of its weights in `x`. Entry `[i, j]` of
#' `pair_probabilities(x)` is then the marginal probability that row `i` is paired with column `j`.
#' With likelihoods for weights, these are the exact association probabilities of multi-target
#' tracking (JPDA), and the posterior match probabilities of one-to-one record linkage.
#'
#' If `x` has more rows than columns, each column is paired with a different row instead. So the
#' probabilities sum to 1 along each line of the shorter side, and to at most 1 along the others.
#'
#' To let a row stay unpaired, as a target may go undetected, give it a column of its own that holds
#' the weight of that event: `cbind(x, diag(missed, nrow(x)))`.
#'
#' @section Accuracy:
#' Each probability is within `sqrt(.Machine$double.eps)` of the truth, and that of a pair that is
#' in no assignment is exactly 0. Nothing overflows or underflows on the way, whatever the size of
#' the weights.
#'
#' @section Cost:
#' The probability is `x * permanent_minors(x) / permanent(x)`. The matrix is split into independent
#' blocks, and each takes a small multiple of the time that [permanent()] takes on it. So zeros
#' help: one more row and column doubles the time for a dense matrix, but a long band, or a few rows
#' with many columns, is quick. Set negligible weights to 0 (gating). Work past the limits in
#' [gendet-options] is refused at once, with its predicted time.
#'
#' @inheritParams permanent
#' @param x One matrix of weights, of any shape and in any form that [gendet-input] lists. They must
#'   be finite and not negative. A weight of 0 forbids its pair.
#'
#' @return A matrix of doubles of the size of `x`, with its dimnames. If no assignment has any
#'   weight, a `gendet_error_infeasible` is signalled.
#'
#' @seealso [best_assignment()] for the one most likely assignment, and [permanent_minors()].
#' @concept matching probabilities
#' @concept marginal probabilities
#' @concept data association
#' @concept JPDA
#' @concept target tracking
#' @concept record linkage
#' @examples
#' # Three targets, and the likelihood that each gave each of four radar returns
#' targets <- c(a = 0, b = 1, c = 4)
#' returns <- c(r1 = 0.4, r2 = 0.7, r3 = 3.5, r4 = 6)
#' likelihood <- dnorm(outer(targets, returns, "-"))
#' round(pair_probabilities(likelihood), 3)
#'
#' # Each target may also have been missed
#' round(pair_probabilities(cbind(likelihood, diag(0.05, 3))), 3)
#'
#' # 500 records, each within one place of its match
#' band <- abs(outer(1:500, 1:500, "-")) <= 1
#' pair_probabilities(band)[1:3, 1:4]
#' @export
pair_probabilities <- function(x, ...) {
  if (...length() > 0) refuse_dots(...)
  numbers <- as_numbers(x)
  values <- signal_outcome(.Call(wrap__pair_probabilities, numbers))
  shaped_like(values, numbers)
}

# One value for each cell as a matrix, or the parts of exact complex values as a list of two.
shaped_like <- function(values, numbers) {
  size <- numbers_dim(numbers)
  if (is_gmp(values)) {
    return(exact_matrix(values, size[[1]]))
  }
  if (is.list(values)) {
    return(lapply(values, shaped_like, numbers))
  }
  attributes(values) <- list(dim = size, dimnames = numbers_dimnames(numbers))
  values
}
