#' A Laplace (cofactor) expansion, step by step
#'
#' `laplace()` expands a determinant along one row or column, and prints the working for a student:
#' each entry, its sign, the submatrix without its row and column, that submatrix's determinant (the
#' minor), what the three contribute, and the total. With `symbolic = TRUE` the entries may be
#' formulas, as in \eqn{A - \lambda I}{A - lambda I}. [toLatex()][print.gendet_laplace] typesets the
#' working for a slide or a handout.
#'
#' @section Accuracy:
#' Each minor and the total follow the rules of [mdet()], so they are exact for small whole numbers,
#' and for `bigz`, `bigq` and text. Give fractions as text, such as `"1/3"`, to see them as
#' fractions. The total is found on its own, and not from the rounded contributions. Past order 100,
#' the minors are those of [minors()].
#'
#' @section Cost:
#' One determinant for each entry of the line, or past order 100 one call of [minors()].
#'
#' @param x For `laplace()`, one square matrix, in any form that [gendet-input] lists. For
#'   `as.data.frame()`, its result.
#' @param ... Must be empty for `laplace()`, and is unused by `as.data.frame()`.
#' @param row,col The number of the line to expand along. Give at most one. The default is the line
#'   with most zeros; among equals it is the first, and rows come before columns.
#' @param symbolic Whether the entries are formulas, as for [symdet()]. The minors, contributions
#'   and total are then [simplified][gendet_product], and given as R code.
#' @param row.names,optional As in [as.data.frame()].
#'
#' @return A `gendet_laplace`, whose `$value` is the determinant. `as.data.frame()` has a row for
#'   each step, and the columns `row`, `col`, `entry`, `sign`, `minor` and `contribution`. Exact
#'   values and formulas are text there.
#'
#' @references
#' Horn, R. A. and Johnson, C. R. (2013). *Matrix Analysis*, 2nd edition, section 0.3.1. Cambridge
#' University Press.
#'
#' @examples
#' x <- rbind(c(6, 7, 2), c(1, 5, 9), c(8, 3, 4))
#' laplace(x)
#' as.data.frame(laplace(x, col = 2))
#'
#' # Fractions stay fractions, and zeros choose the line
#' laplace(rbind(c("1/2", "1/3", "1"), c("2", "0", "1/4"), c("3", "0", "5")))
#'
#' # A characteristic equation
#' diag(x) <- paste(diag(x), "- lambda")
#' laplace(x, symbolic = TRUE)
#' @concept cofactor expansion
#' @concept expansion by minors
#' @export
laplace <- function(x, ..., row = NULL, col = NULL, symbolic = FALSE) {
  if (...length() > 0) refuse_dots(...)
  check_flag(symbolic, "symbolic")
  call <- rlang::current_env()
  entries <- if (symbolic) square_entries(x, call) else as_numbers(x)
  size <- numbers_dim(entries)
  if (!is.null(row) && !is.null(col)) {
    refuse("input", "`row` and `col` can't both be given.", "An expansion runs along one line.")
  }
  if (!is.null(row)) check_whole(row, "row", 1, size[[1]])
  if (!is.null(col)) check_whole(col, "col", 1, size[[2]])
  line <- as.integer(c(sum(row), sum(col)))
  steps <- if (symbolic) {
    symbolic_steps(entries, line, call)
  } else {
    signal_outcome(.Call(wrap__laplace, entries, line[[1]], line[[2]], size[[1]] <= drawn_order))
  }
  structure(c(steps, order = size[[1]]), class = "gendet_laplace")
}

# The largest matrix that is drawn.
drawn_order <- 8

#' @rdname laplace
#' @export
as.data.frame.gendet_laplace <- function(x, row.names = NULL, optional = FALSE, ...) {
  places <- seq_len(x$order)
  line <- rep(x$index, x$order)
  column <- function(values) if (is_gmp(values)) as.character(values) else values
  data.frame(
    row = if (x$along == "row") line else places, col = if (x$along == "row") places else line,
    entry = column(x$entry), sign = 1 - 2 * ((line + places) %% 2), minor = column(x$minor),
    contribution = column(x$contribution), row.names = row.names
  )
}

# Rust gives the code of the minors, then of the contributions, then of the determinant.
symbolic_steps <- function(entries, line, call) {
  matrix <- symbolic_matrix(entries)
  found <- signal_outcome(.Call(wrap__product_laplace, matrix, line[[1]], line[[2]]), call)
  order <- nrow(entries)
  places <- seq_len(order)
  by_lines <- if (found$along == "row") t(entries) else entries
  list(
    along = found$along, index = found$index, value = found$code[[length(found$code)]],
    entry = by_lines[places + (found$index - 1) * order],
    minor = found$code[places], contribution = found$code[order + places],
    cells = if (order <= drawn_order) c(entries)
  )
}
