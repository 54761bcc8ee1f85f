#' Minors, cofactors and the adjugate
#'
#' Entry `[i, j]` of `minors(x)` is the determinant of `x` without row `i` and column `j`.
#' `cofactors()` gives each the sign \eqn{(-1)^{i + j}}{(-1)^(i + j)}, and `adjugate()` is the
#' transpose of that. So `x %*% adjugate(x)` is the determinant times the identity. All three are
#' right for a singular matrix too, where `det(x) * solve(x)` fails.
#'
#' @section Accuracy:
#' The rules and the budget are those of [mdet()], with its default `tol`, which here is relative to
#' the largest minor. For integers, every minor below \eqn{2^{53}}{2^53} is exact. An `NA`,
#' `NaN` or infinite entry spoils just the minors that hold it.
#'
#' @section Cost:
#' All \eqn{n^2} minors come from one factorisation, in about four times the operations of one
#' determinant. Exact minors take that much for each 22 bits of their length. For symbols, see
#' [syminv()].
#'
#' @inheritParams permanent
#' @param x One square matrix, in any form that [gendet-input] lists.
#' @param symbolic Whether the entries are formulas, as for [symdet()]. Without it, text that is not
#'   a number is an error, so that a spreadsheet's `"n/a"` is never taken for `n` over `a`.
#'
#' @return A matrix of the size of `x`, with its dimnames (transposed, for `adjugate()`).
#'
#'   If exact: a [gmp::bigz] matrix for integer entries and otherwise a [gmp::bigq] one, or
#'   `list(re =, im =)` of those for complex `x`. They can hold no dimnames.
#'
#'   If symbolic: a [gendet_symbols] matrix of R code, with each entry [simplified][gendet_product].
#'
#' @references
#' Stewart, G. W. (1998). On the adjugate matrix. *Linear Algebra and its Applications*, 283,
#' 151--164.
#'
#' @seealso [laplace()] for the minors of one line, step by step, and [syminv()] for a symbolic
#'   inverse.
#' @examples
#' x <- rbind(c(6, 7, 2), c(1, 5, 9), c(8, 3, 4))
#' minors(x)
#' cofactors(x)
#' x %*% adjugate(x)
#'
#' # The columns of a singular matrix's adjugate are in its null space
#' adjugate(matrix(1:9, 3))
#'
#' # An exact inverse
#' adjugate(x, exact = TRUE) / mdet(x, exact = TRUE)
#'
#' adjugate(rbind(c("a", "b"), c("c", "d")), symbolic = TRUE)
#' @concept adjoint
#' @concept inverse
#' @export
minors <- function(x, ..., exact = NULL, symbolic = FALSE) {
  if (...length() > 0) refuse_dots(...)
  matrix_of_minors(x, exact, symbolic, "minors")
}

#' @rdname minors
#' @export
cofactors <- function(x, ..., exact = NULL, symbolic = FALSE) {
  if (...length() > 0) refuse_dots(...)
  matrix_of_minors(x, exact, symbolic, "cofactors")
}

#' @rdname minors
#' @export
adjugate <- function(x, ..., exact = NULL, symbolic = FALSE) {
  if (...length() > 0) refuse_dots(...)
  matrix_of_minors(x, exact, symbolic, "adjugate")
}

matrix_of_minors <- function(x, exact, symbolic, name, call = caller_env()) {
  check_flag(symbolic, "symbolic", call)
  if (symbolic) {
    return(symbolic_minors(x, exact, name, call))
  }
  numbers <- as_numbers(x, call = call)
  values <- signal_outcome(.Call(wrap__minors, numbers, exact, name), call)
  order <- numbers_dim(numbers)[[1]]
  labels <- numbers_dimnames(numbers)
  as_square <- function(values) {
    if (is_gmp(values)) {
      return(exact_matrix(values, order))
    }
    matrix(values, order, order, dimnames = if (name == "adjugate") rev(labels) else labels)
  }
  if (is.list(values)) lapply(values, as_square) else as_square(values)
}

symbolic_minors <- function(x, exact, name, call) {
  if (!is.null(exact) && !isTRUE(exact)) {
    refuse_value(exact, "exact", "`NULL` or `TRUE` for formulas, which are always exact", call)
  }
  entries <- square_entries(x, call)
  labels <- symbol_dimnames(x)
  matrix_of_formulas(entries, name, if (name == "adjugate") rev(labels) else labels, call)
}
