#' The best assignment
#'
#' Gives each line of the shorter side of `x` its own line of the longer side, in
#' the best way. [gendet()] says how good that way is; this says which it is.
#'
#' | `f` | `g` | finds |
#' | --- | --- | --- |
#' | `min`, `max` | `+` | the least or greatest total |
#' | `min`, `max` | `*` | the least or greatest product |
#' | `min` | `max` | the least worst cost: the bottleneck |
#' | `max` | `min` | the greatest worst gain |
#' | `min`, `max` | the same | an assignment with the best single entry |
#'
#' `NA` forbids a pair. If every assignment needs a pair that is forbidden, or so
#' bad that the value is infinite, the error has class `gendet_error_infeasible`.
#' It names some lines that have too few partners between them, and holds them
#' in its fields `row` and `col`. The zeros of a sparse matrix are costs of zero,
#' not forbidden pairs.
#'
#' @section Cost and accuracy:
#' With \eqn{m} lines on the shorter side and \eqn{n} on the longer, it takes at
#' most about \eqn{n m^2} operations, and usually far fewer. A product over
#' lines that hold both signs takes \eqn{n m 2^m}. Memory is at most two copies
#' of the matrix in doubles.
#'
#' For exact input the assignment is exactly the best, and for doubles it is the
#' best up to rounding. Among equally good ones, the same is always chosen.
#'
#' @param x A matrix of real or exact numbers, of any shape, in any form that
#'   [mdet()] takes one.
#' @param f `"min"` or `"max"`: which way is better.
#' @param g `"+"`, `"*"`, `"min"` or `"max"`: how the chosen entries combine.
#'   Both may be spelt in any way that [gendet()] takes.
#' @return A list of class `gendet_assignment`, with:
#'   * `value`: the chosen entries, reduced by `g`;
#'   * `row`, `col`: the chosen cells, as integers, ordered by row;
#'   * `cost`: their entries.
#'
#'   `as.data.frame()` has the columns `row`, `col` and `cost`, and `row_name` and
#'   `col_name` where `x` has names. Exact costs are text there.
#' @references
#' Jonker, R. and Volgenant, A. (1987). A shortest augmenting path algorithm for
#' dense and sparse linear assignment problems. *Computing* 38, 325-340.
#' @seealso [print.gendet_assignment()] for printing and plotting.
#' @examples
#' hours <- rbind(
#'   Ada = c(paint = 4, wire = 2, plumb = 8),
#'   Ben = c(4, 3, 7),
#'   Cy = c(3, 1, NA)
#' )
#' best_assignment(hours)
#' best_assignment(hours, "min", "max") # the earliest finish
#' as.data.frame(best_assignment(hours))
#' @export
best_assignment <- function(x, f = "min", g = "+") {
  f <- choose_operator(f, "f", c("min", "max"))
  g <- choose_operator(g, "g", c("+", "*", "min", "max"))
  numbers <- as_numbers(x)
  found <- signal_outcome(.Call(wrap__best_assignment, numbers, f, g))
  if (is.null(found$value)) refuse_infeasible(found, numbers_dimnames(numbers))
  structure(found, f = f, g = g, costs = as_plotted(numbers), class = "gendet_assignment")
}

choose_operator <- function(op, arg, choices, call = caller_env()) {
  name <- as_operator(op, arg, call)$name
  if (!isTRUE(name %in% choices)) {
    refuse_value(op, arg, paste("one of", toString(quote_text(choices))), call)
  }
  name
}

# A base matrix of numbers, which is the user's own where it can be.
as_plotted <- function(numbers, call = caller_env()) {
  if (is.matrix(numbers) && !is.object(numbers) && !is.character(numbers)) {
    return(numbers)
  }
  costs <- signal_outcome(.Call(wrap__rounded_entries, numbers), call)
  array(costs, numbers_dim(numbers), numbers_dimnames(numbers))
}

refuse_infeasible <- function(lines, dimnames, call = caller_env()) {
  sides <- c(
    list_lines("row", lines$row, dimnames[[1]]), list_lines("column", lines$col, dimnames[[2]])
  )
  if (length(lines$col) > length(lines$row)) sides <- rev(sides)
  reason <- if (min(lengths(lines)) == 0) {
    sprintf("Every entry in %s is forbidden or infinitely bad.", sides[[1]])
  } else {
    sprintf("Between them, %s can use only %s.", sides[[1]], sides[[2]])
  }
  refuse(
    "infeasible", "Every assignment in `x` needs a pair that is forbidden or infinitely bad.",
    reason, "Allow another pair there, or leave one of those lines out.",
    call = call, fields = lines
  )
}

# "rows 1, 4 and 5"
list_lines <- function(side, lines, names, most = 10) {
  shown <- utils::head(lines, most)
  if (!is.null(names)) shown <- paste0(shown, " (", quote_text(names[shown]), ")")
  if (length(lines) > most) shown <- c(shown, paste(length(lines) - most, "more"))
  if (length(shown) < 2) {
    return(paste(side, toString(shown)))
  }
  paste0(side, "s ", toString(utils::head(shown, -1)), " and ", utils::tail(shown, 1))
}
