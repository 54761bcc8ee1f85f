#' The Pfaffian of a skew-symmetric matrix
#'
#' The determinant of a skew-symmetric matrix, one with `t(x) == -x`, is the square of a polynomial
#' in its entries. That polynomial is the Pfaffian. It has a sign, which `sqrt(det(x))` loses. It
#' counts the perfect matchings of a planar graph, and gives the overlaps of fermionic Gaussian
#' states.
#'
#' The Pfaffian of `rbind(c(0, a), c(-a, 0))` is `a`. That of an odd order is 0, and that of the
#' 0 x 0 matrix is 1.
#'
#' The rules are those of [mdet()]: the result is within `tol` of the true value or comes with a
#' warning, and for integers it is exact below \eqn{2^{53}}{2^53}.
#'
#' @section Cost:
#' Elimination takes half the work of a determinant's, and an exact result takes one elimination for
#' every 7 digits or so. A matrix with many zeros is split into its connected components, each of
#' which is then stored in full.
#'
#' @inheritParams permanent
#' @param x A skew-symmetric matrix, in any form that [gendet-input] lists, or a batch of them: an
#'   \eqn{n \times n \times k}{n x n x k} array or a list. The upper triangle is read. In a matrix
#'   of doubles, the rest may be off by 100 roundings of the largest entry. A complex matrix is
#'   not conjugated.
#'
#' @inherit permanent return
#'
#' @references
#' Kasteleyn, P. W. (1961). The statistics of dimers on a lattice. *Physica*, 27, 1209--1225.
#'
#' Wimmer, M. (2012). Algorithm 923: efficient numerical computation of the Pfaffian for dense and
#' banded skew-symmetric matrices. *ACM Transactions on Mathematical Software*, 38, article 30.
#'
#' @seealso [mdet()], and [permanent()] for the perfect matchings of a bipartite graph.
#' @concept skew-symmetric
#' @concept antisymmetric
#' @concept perfect matchings
#' @concept dimers
#' @concept domino tilings
#' @concept fermions
#' @examples
#' upper <- rbind(c(0, 1, 2, 3), c(0, 0, 4, 5), c(0, 0, 0, 6), c(0, 0, 0, 0))
#' x <- upper - t(upper)
#' pfaffian(x) == 1 * 6 - 2 * 5 + 3 * 4
#' mdet(x)
#'
#' # The ways to tile an n x n board with dominoes, from Kasteleyn's signs on its edges
#' tilings <- function(n) {
#'   path <- outer(1:n, 1:n, function(i, j) (j == i + 1) - (i == j + 1))
#'   pfaffian(diag(n) %x% path + path %x% diag((-1)^(1:n)), exact = TRUE)
#' }
#' tilings(8)
#' tilings(16)
#' @export
pfaffian <- function(x, ..., exact = NULL, log = FALSE, tol = sqrt(.Machine$double.eps)) {
  if (...length() > 0) refuse_dots(...)
  numbers <- as_batch(x)
  with_batch_names(signal_outcome(.Call(wrap__pfaffian, numbers, exact, log, tol)), x)
}
