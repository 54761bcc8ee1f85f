#' The volume and orientation of a simplex
#'
#' A simplex is a segment, a triangle, a tetrahedron, or their like in more dimensions. Its signed
#' volume is `det(cbind(points, 1)) / factorial(n)`, which is positive for a counterclockwise
#' triangle. `orientation()` is the sign of that, and is always exact: it is 0 just when the points,
#' as stored, lie in one line, plane or hyperplane.
#'
#' @section Accuracy:
#' A volume follows the rules of [mdet()], with its default `tol`. No point is subtracted from
#' another, so points far from the origin lose nothing. An orientation is proved, by a bound on the
#' rounding error or else by exact arithmetic.
#'
#' @section Cost:
#' One determinant of order \eqn{n + 1} for each simplex. Through three dimensions that is a closed
#' form. Only a simplex that is nearly flat, or an orientation in dozens of dimensions, takes exact
#' arithmetic.
#'
#' @inheritParams permanent
#' @param points A real matrix with a row for each of \eqn{n + 1} points and a column for each of
#'   \eqn{n} coordinates, in any form that [gendet-input] lists. An array or a list of such matrices
#'   is a batch.
#' @param signed Whether to keep the volume's sign.
#'
#' @return `simplex_volume()` gives a double, or a [gmp::bigq] if exact. `orientation()` gives
#'   `-1L`, `0L` or `1L`, or `NA` if a coordinate is not finite. A batch gives a vector.
#'
#' @references
#' Shewchuk, J. R. (1997). Adaptive precision floating-point arithmetic and fast robust geometric
#' predicates. *Discrete & Computational Geometry*, 18, 305--363.
#'
#' @concept area of a triangle
#' @concept collinear
#' @concept coplanar
#' @concept geometric predicate
#' @concept signed volume
#' @examples
#' triangle <- rbind(c(0, 0), c(4, 0), c(0, 3))
#' simplex_volume(triangle)
#' orientation(list(left = triangle, right = triangle[3:1, ]))
#'
#' # A regular tetrahedron fills a third of its cube
#' simplex_volume(rbind(1, diag(3)), exact = TRUE)
#'
#' # The least step that a double can take from a line
#' orientation(rbind(c(0.5, 0.5 + 2^-53), c(12, 12), c(24, 24)))
#' @export
simplex_volume <- function(points, ..., signed = FALSE, exact = NULL) {
  if (...length() > 0) refuse_dots(...)
  numbers <- as_batch(points, "points")
  check_flag(signed, "signed")
  with_batch_names(signal_outcome(.Call(wrap__simplex_volume, numbers, signed, exact)), points)
}

#' @rdname simplex_volume
#' @export
orientation <- function(points) {
  numbers <- as_batch(points, "points")
  with_batch_names(signal_outcome(.Call(wrap__orientation, numbers)), points)
}
