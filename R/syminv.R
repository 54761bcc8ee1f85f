#' The symbolic inverse of a matrix
#'
#' `syminv()` inverts a matrix of symbols. Each entry of the inverse is a formula, factored and in
#' lowest terms as [gendet_product] describes, so a precision matrix shows its zeros. For the
#' adjugate, which a singular matrix has too, use [adjugate()] with `symbolic = TRUE`.
#'
#' A matrix whose determinant is 0 for all values of its symbols is a `gendet_error_input`. If it
#' would take another identity to show that, such as `exp(a) * exp(-a) = 1`, there is a
#' `gendet_warning_accuracy` instead: the determinant was lost to rounding at every point tried.
#'
#' @section Cost:
#' Where the minors are products of short factors, as in AR(1), exchangeable, Cauchy and Vandermonde
#' matrices, elimination takes about \eqn{p^3} small steps. Otherwise each of the \eqn{p^2} minors
#' costs a call of [symdet()], or half of them if the matrix is symmetric. Each entry spells out its
#' own denominator, so the inverse of a general matrix has \eqn{p^2} times \eqn{p!} terms.
#'
#' @param x An order, which stands for its [symbol_matrix()], or a square matrix of symbols or
#'   numbers, as for [symdet()].
#' @inheritParams symdet
#' @return A character matrix of R code, of class [gendet_symbols], which [symdet()] takes in its
#'   turn. Its dimnames are those of `x`, transposed.
#' @examples
#' syminv(rbind(c("a", "b"), c("c", "d")))
#'
#' # The precision matrix of an AR(1) process is tridiagonal
#' precision <- syminv(symbol_matrix(4, "ar1", symbol = "rho"))
#' precision
#' as.function(precision)(rho = 0.5)
#' @concept inverse
#' @concept precision matrix
#' @concept solve
#' @export
syminv <- function(x, symmetric = FALSE, ..., symbol = "v") {
  if (...length() > 0) refuse_dots(...)
  call <- rlang::current_env()
  if (missing(x)) refuse_missing("x")
  check_flag(symmetric, "symmetric")
  check_symbol(symbol)
  entries <- entries_to_simplify("determinant", x, symmetric, symbol, call, function(p) p^2 / 2)
  matrix_of_formulas(entries, "inverse", rev(symbol_dimnames(x)), call, symmetric)
}

# For `symbolic = TRUE`. As with numbers, one bare entry is a 1 x 1 matrix.
square_entries <- function(x, call) {
  if (missing(x)) refuse_missing("x", call)
  if (length(dim(x)) != 2) {
    if (length(x) != 1 || !is.atomic(x)) refuse_vector(x, "x", call)
    x <- matrix(values_as_text(x))
  }
  check_symbolic_shape("determinant", x, FALSE, call)
  entries_as_text(x, call)
}

# A data frame's automatic row names are none.
symbol_dimnames <- function(x) {
  if (is.data.frame(x)) {
    return(list(if (.row_names_info(x) > 0) row.names(x), names(x)))
  }
  labels <- if (!is_gmp(x)) dimnames(x)
  if (length(unlist(labels)) > 0) labels
}

# The algebra takes `exp(a)` and `exp(-a)` to be independent, so the determinant is also tried at
# points of either sign and of several sizes. Each element of an indexed variable gets its own
# values.
warn_if_singular <- function(determinant, call) {
  symbols <- product_symbols(determinant, call = call)
  sizes <- rep(c(1, 1, 4, 4, 20, 0.01), 3)
  shifts <- rep(c(0, 0.5, 1), each = 6)
  scattered <- function(seed) sizes * ((1e4 * sin(seed + seq_along(sizes) / 7)) %% 1 - shifts)
  element <- function(x, ...) scattered(x[[1]] + sum(c(...) * sqrt(2 + seq_len(...length()))))
  values <- stats::setNames(lapply(seq_along(symbols$variables), scattered), symbols$variables)
  functions <- list2env(list(`[` = element), parent = asNamespace("stats"))
  rows <- function(code) bind_rows(suppressWarnings(eval(code, values, functions)), length(sizes))
  points <- tryCatch(lapply(symbols[c("symbols", "calls")], rows), error = function(error) NULL)
  if (is.null(points) || length(symbols$unknowns) == 0) {
    return()
  }
  points$unknowns <- symbols$unknowns
  if (signal_outcome(.Call(wrap__product_may_vanish, determinant, points), call)) {
    caution(
      "accuracy", "`x` may be singular, and then this is not its inverse.",
      "Its determinant is 0 to within rounding at every point that was tried.",
      "Only `sqrt(a)^2 = a` and `sin(t)^2 + cos(t)^2 = 1` are used in simplifying it.",
      call = call
    )
  }
}

# The order of several variables is kept for as.function(), since the new entries have another.
matrix_of_formulas <- function(entries, name, labels, call, symmetric = FALSE) {
  matrix <- symbolic_matrix(entries, symmetric = symmetric)
  found <- signal_outcome(.Call(wrap__product_matrix, matrix, name), call)
  if (!is.null(found$determinant)) warn_if_singular(c(matrix, found$determinant), call)
  structure(
    array(found$code, dim(entries), labels),
    variables = if (length(found$variables) > 1) found$variables,
    class = c("gendet_symbols", "matrix", "array")
  )
}
