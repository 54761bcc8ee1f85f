#' Solve a linear assignment problem
#'
#' Pairs each row of a cost matrix with a different column, so that the total
#' cost is least. This is the linear assignment problem, or minimum-weight
#' bipartite matching, which the Hungarian method is known for solving. If the
#' matrix is not square, all of the shorter side is matched. For a large problem
#' with few possible pairs, use [allowed_pairs()] in place of the matrix.
#'
#' | `f` | `g` | finds |
#' | --- | --- | --- |
#' | `min`, `max` | `+` | the least or greatest total |
#' | `min`, `max` | `*` | the least or greatest product |
#' | `min` | `max` | the least worst cost: the bottleneck assignment |
#' | `max` | `min` | the greatest worst gain |
#' | `min`, `max` | the same | an assignment with the best single entry |
#'
#' `NA` forbids a pair. The zeros of a sparse matrix are costs of zero, unless it
#' goes through [allowed_pairs()].
#'
#' @section Rows that can't be matched:
#' If every assignment needs a pair that is forbidden, or so bad that the value
#' is infinite, the error has class `gendet_error_infeasible`. It names some rows
#' or columns that have too few partners between them, and holds them in its
#' fields `row` and `col`. There are two ways to leave some out instead.
#'
#' * `partial = TRUE` makes as many pairs as can be made, and is the best among
#'   such choices. With no pair at all, the value is the identity of `g`.
#' * `unmatched_cost` lets any row be left out (or any column, if those are
#'   fewer), and adds that much to the value for each. The best total wins,
#'   however few its pairs. So under `"min"`, no pair that costs more is used.
#'
#' @section Cost:
#' An \eqn{m \times n}{m x n} matrix with \eqn{m \le n}{m <= n} takes at most
#' about \eqn{n m^2} operations, by shortest augmenting paths, and usually far
#' fewer. When many rows want the same columns, as in propensity score matching,
#' an auction takes over. Memory is a few copies of the matrix at most. For
#' allowed pairs it is linear in their number, and so, roughly, is the time.
#'
#' A product over rows and columns that hold both signs takes \eqn{n m 2^m}.
#'
#' @section Accuracy:
#' For exact input the assignment is exactly the best, and for doubles it is the
#' best up to rounding. A huge cost such as `1e18` does not blur the choice among
#' the other pairs, even where it can't be avoided. Among equally good
#' assignments, one input always gives the same, on any number of threads.
#'
#' @param x A matrix of real or exact numbers, of any shape, in any form that
#'   [gendet-input] lists, or the result of [allowed_pairs()]. An array with
#'   three dimensions, or a list of problems, is a batch.
#' @param f `"min"` or `"max"`: which way is better.
#' @param g `"+"`, `"*"`, `"min"` or `"max"`: how the chosen entries combine.
#'   Both may be spelt in any way that [gendet()] takes.
#' @param ... Must be empty.
#' @param partial Whether to leave out the rows and columns that can't be matched.
#' @param unmatched_cost `NULL`, or one finite number: what each row that is left
#'   out adds to the total. It needs `g = "+"`, and overrides `partial`.
#' @return A list of class `gendet_assignment`, or for a batch a list of those:
#'   * `value`: the chosen entries, reduced by `g`, with any `unmatched_cost`;
#'   * `row`, `col`: the chosen cells, as integers, ordered by row;
#'   * `cost`: their entries;
#'   * `unmatched`: a list of the other rows (`row`) and columns (`col`).
#'
#'   `as.data.frame()` has the columns `row`, `col` and `cost`, and `row_name` and
#'   `col_name` where `x` has names. Exact costs are text there.
#' @references
#' Jonker, R. and Volgenant, A. (1987). A shortest augmenting path algorithm for
#' dense and sparse linear assignment problems. *Computing* 38, 325-340.
#'
#' Bertsekas, D. P. (1988). The auction algorithm: a distributed relaxation
#' method for the assignment problem. *Annals of Operations Research* 14, 105-123.
#' @seealso [top_assignments()] for the next best, and
#'   [print.gendet_assignment()] for printing and plotting.
#' @concept Hungarian algorithm
#' @concept linear sum assignment
#' @concept bipartite matching
#' @concept bottleneck assignment
#' @concept optimal matching
#' @concept propensity score matching
#' @examples
#' hours <- rbind(
#'   Ada = c(paint = 4, wire = 2, plumb = 8),
#'   Ben = c(4, 3, 7),
#'   Cy = c(3, 1, NA)
#' )
#' best_assignment(hours)
#' best_assignment(hours, "min", "max") # the earliest finish
#' as.data.frame(best_assignment(hours))
#'
#' # Hire out any job that would take more than 5 hours
#' best_assignment(hours, unmatched_cost = 5)
#'
#' # Nobody can plumb
#' hours[, "plumb"] <- NA
#' best_assignment(hours, partial = TRUE)
#' @export
best_assignment <- function(x, f = "min", g = "+", ..., partial = FALSE, unmatched_cost = NULL) {
  if (...length() > 0) refuse_dots(...)
  template <- least_total
  if (!missing(f)) attr(template, "f") <- choose_operator(f, "f", c("min", "max"))
  if (!missing(g)) attr(template, "g") <- choose_operator(g, "g", c("+", "*", "min", "max"))
  if (!missing(partial)) check_flag(partial, "partial")
  if (!is.null(unmatched_cost)) {
    attr(template, "unmatched_cost") <- check_unmatched_cost(unmatched_cost, attr(template, "g"))
  } else if (partial) {
    attr(template, "partial") <- TRUE
  }
  if (missing(x)) refuse_missing("x")
  if (is_plain_matrix(x)) {
    # A loop over small matrices would spend most of its time in the checks below.
    found <- .Call(wrap__best_assignment, x, list(x), template, FALSE)
    return(if (is.object(found)) signal_assignments(found, list(x))[[1]] else found[[1]])
  }
  if (is_batch(x)) {
    return(assign_batch(x, template))
  }
  problem <- as_problem(x)
  found <- .Call(wrap__best_assignment, costs_of(problem), list(problem), template, TRUE)
  signal_assignments(found, list(problem))[[1]]
}

# What Rust fills in. It adds the problem, as the attribute `costs`.
least_total <- structure(
  list(
    value = NULL, row = NULL, col = NULL, cost = NULL,
    unmatched = list(row = integer(), col = integer())
  ),
  f = "min", g = "+", class = "gendet_assignment"
)

as_problem <- function(x, arg = "x", call = caller_env()) {
  if (is_pairs(x)) x else as_numbers(x, arg, call)
}

costs_of <- function(problem) if (is_pairs(problem)) problem$cost else problem

assign_batch <- function(x, template, call = caller_env()) {
  any_pairs <- FALSE
  if (is_list_of_matrices(x)) {
    numbers <- problems <- unclass(x)
    warn_once(for (i in which(!vapply(problems, is_plain_matrix, NA))) {
      problems[[i]] <- as_problem(problems[[i]], sprintf("x[[%d]]", i), call)
      numbers[[i]] <- costs_of(problems[[i]])
      any_pairs <- any_pairs || is_pairs(problems[[i]])
    })
  } else {
    numbers <- as_batch(x, "x", call)
    problems <- batch_items(numbers)
  }
  found <- .Call(wrap__best_assignment, numbers, problems, template, any_pairs)
  name_values(signal_assignments(found, problems, call), x)
}

choose_operator <- function(op, arg, choices, call = caller_env()) {
  if (rlang::is_string(op, choices)) {
    return(op[[1]])
  }
  name <- as_operator(op, arg, call)$name
  if (!isTRUE(name %in% choices)) {
    refuse_value(op, arg, paste("one of", toString(quote_text(choices))), call)
  }
  name
}

check_unmatched_cost <- function(cost, g, call = caller_env()) {
  if (!(is.numeric(cost) || is_gmp(cost)) || length(cost) != 1 || !is.finite(as.double(cost))) {
    refuse_value(cost, "unmatched_cost", "one finite number", call)
  }
  if (g != "+") {
    refuse(
      "input", sprintf("`unmatched_cost` adds to a total, so `g` must be \"+\", not \"%s\".", g),
      "`partial = TRUE` works with any `g`.",
      call = call
    )
  }
  as_numbers(cost, "unmatched_cost", call)
}

signal_assignments <- function(found, problems, call = caller_env()) {
  found <- signal_outcome(found, call)
  if (inherits(found, "gendet_shortage")) {
    refuse_infeasible(found[c("row", "col")], found$label, problems[[found$item]], call)
  }
  found
}

refuse_infeasible <- function(lines, label, problem, call) {
  names <- problem_dimnames(problem)
  sides <- c(list_lines("row", lines$row, names[[1]]), list_lines("column", lines$col, names[[2]]))
  if (length(lines$col) > length(lines$row)) sides <- rev(sides)
  reason <- if (min(lengths(lines)) == 0) {
    sprintf("Every entry in %s is forbidden or infinitely bad.", sides[[1]])
  } else {
    sprintf("Between them, %s can use only %s.", sides[[1]], sides[[2]])
  }
  refuse(
    "infeasible",
    sprintf("Every assignment in %s needs a pair that is forbidden or infinitely bad.", label),
    reason, "Allow another pair there, or match the rest with `best_assignment(partial = TRUE)`.",
    call = call, fields = lines
  )
}
