#' A sparse assignment problem
#'
#' Lists the pairs of a row and a column that may be matched, with their costs.
#' Every other pair is forbidden. [best_assignment()] and [top_assignments()]
#' take the list in place of a matrix and never make it dense, so it suits large
#' problems in which each row has only a few candidates, such as matching cases
#' to controls within a caliper, or linking records after blocking.
#'
#' A cost of zero is a cost like any other, and `NA` forbids its pair. A pair
#' that is listed twice is an error.
#'
#' @param row,col The row and column of each pair. Numbers are positions, from 1.
#'   Text and factors are names, in order of first appearance or of the levels.
#'   To use numeric ids as names, pass them through `factor()`.
#'
#'   Or `row` alone is a sparse matrix of the Matrix package, whose stored
#'   entries are the pairs and their costs.
#' @param cost The cost of each pair, or its gain under `f = "max"`: real or
#'   exact numbers, of any type that [gendet-input] lists.
#' @param ... Must be empty.
#' @param dim The numbers of rows and columns, if some have no pair. By default
#'   they are the largest positions, or the numbers of names.
#' @return An object of class `gendet_pairs`, with methods for `print()`,
#'   `dim()`, `dimnames()` and `as.data.frame()`.
#' @concept sparse assignment
#' @concept bipartite matching
#' @concept edge list
#' @concept caliper
#' @concept record linkage
#' @examples
#' distances <- data.frame(
#'   case = c("Ann", "Ann", "Bo", "Cy"),
#'   control = c("Dee", "Eli", "Dee", "Dee"),
#'   distance = c(0.1, 0.4, 0.2, 0.3)
#' )
#' pairs <- with(distances, allowed_pairs(case, control, distance))
#' pairs
#' best_assignment(pairs)
#'
#' # Every row and column within two places, at order 10,000
#' band <- expand.grid(shift = -2:2, row = 1:10000)
#' band <- subset(transform(band, col = row + shift), col >= 1 & col <= 10000)
#' best_assignment(allowed_pairs(band$row, band$col, runif(nrow(band))))$value
#' @export
allowed_pairs <- function(row, col, cost, ..., dim = NULL) {
  if (...length() > 0) refuse_dots(...)
  if (missing(row)) refuse_missing("row")
  if (missing(col) && missing(cost)) {
    return(pairs_of_matrix(row, dim))
  }
  if (missing(col)) refuse_missing("col")
  if (missing(cost)) refuse_missing("cost")
  row <- as_positions(row, "row")
  col <- as_positions(col, "col")
  cost <- as_costs(cost)
  counts <- c(length(row$at), length(col$at), length(cost))
  if (any(counts != counts[[1]])) {
    refuse("input", sprintf(
      "`row`, `col` and `cost` must have the same length, not %s, %s and %s.",
      counts[[1]], counts[[2]], counts[[3]]
    ))
  }
  dim <- pairs_dim(dim, row, col)
  dimnames <- if (!is.null(row$names) || !is.null(col$names)) list(row$names, col$names)
  pairs <- new_pairs(row$at, col$at, cost, dim, dimnames)
  places <- signal_outcome(.Call(wrap__repeated_pair, pairs))
  if (length(places) > 0) refuse_repeat(pairs, places)
  pairs
}

new_pairs <- function(row, col, cost, dim, dimnames) {
  fields <- list(row = row, col = col, cost = cost, dim = dim, dimnames = dimnames)
  structure(fields, class = "gendet_pairs")
}

is_pairs <- function(x) inherits(x, "gendet_pairs")

pairs_of_matrix <- function(x, dim, call = caller_env()) {
  if (!isS4(x) || !methods::is(x, "sparseMatrix")) {
    refuse(
      "input",
      sprintf("Without `col` and `cost`, `row` must be a sparse Matrix, not %s.", describe(x)),
      if (is.data.frame(x)) "Pass its three columns, as in `allowed_pairs(d$row, d$col, d$cost)`.",
      if (is.matrix(x)) "`best_assignment()` takes a dense matrix, in which `NA` forbids a pair.",
      call = call
    )
  }
  if (!is.null(dim)) refuse_value(dim, "dim", "`NULL` for a sparse Matrix, which has its own", call)
  slots <- as_numbers(x, "row", call)
  col <- rep(seq_len(slots$dim[[2]]), diff(slots$p))
  new_pairs(slots$i + 1L, col, slots$x, slots$dim, slots$dimnames)
}

# The positions `at`, and the `names` that they stand for, if any.
as_positions <- function(x, arg, call = caller_env()) {
  if (is.character(x)) x <- factor(x, unique(c(x)))
  if (is.factor(x)) {
    if (anyNA(x)) refuse_value(NA, sprintf("%s[%d]", arg, which.max(is.na(x))), "a name", call)
    return(list(at = as.integer(x), names = levels(x)))
  }
  if (inherits(x, c("integer64", "bigz", "bigq"))) x <- as.double(x)
  if (!is.numeric(x)) refuse_value(x, arg, "a vector of positions or names", call)
  at <- suppressWarnings(as.integer(x))
  if (!isTRUE(min(at, 1L) == 1L) || (is.double(x) && any(at != x))) {
    place <- which.max(is.na(at) | at < 1L | at != x)
    refuse(
      "input",
      sprintf("`%s[%d]` must be a positive integer, not %s.", arg, place, describe(x[[place]])),
      "Positions count from 1. `factor()` makes ids into names.",
      call = call
    )
  }
  list(at = at)
}

as_costs <- function(cost, call = caller_env()) {
  if (is_gmp(cost) || inherits(cost, "integer64")) {
    as_numbers(as_line(cost, row = FALSE), "cost", call)
    return(c(cost))
  }
  if (is.complex(cost) || !(holds_numbers(cost) || is.character(cost))) {
    refuse_value(cost, "cost", "a vector of real numbers", call)
  }
  cost <- as.vector(unclass(cost))
  if (is.character(cost)) as_utf8(cost) else cost
}

pairs_dim <- function(dim, row, col, call = caller_env()) {
  sides <- list(row = row, col = col)
  least <- vapply(sides, function(side) max(side$at, length(side$names)), 0L, USE.NAMES = FALSE)
  if (is.null(dim)) {
    return(least)
  }
  if (!is.numeric(dim) || length(dim) != 2) refuse_value(dim, "dim", "two whole numbers", call)
  for (k in 1:2) {
    check_whole(dim[[k]], sprintf("dim[%d]", k), max = .Machine$integer.max, call = call)
    arg <- names(sides)[[k]]
    if (!is.null(sides[[k]]$names) && dim[[k]] != least[[k]]) {
      refuse(
        "input", sprintf("`dim[%d]` is %d, but `%s` has %d names.", k, dim[[k]], arg, least[[k]]),
        "Give names that have no pair as unused levels of a factor.",
        call = call
      )
    }
    if (dim[[k]] < least[[k]]) {
      place <- which.max(sides[[k]]$at > dim[[k]])
      fault <- sprintf("`%s[%d]` is %d", arg, place, sides[[k]]$at[[place]])
      refuse("input", sprintf("%s, but `dim[%d]` is only %d.", fault, k, dim[[k]]), call = call)
    }
  }
  as.integer(dim)
}

refuse_repeat <- function(pairs, places, call = caller_env()) {
  row <- list_lines("row", pairs$row[[places[[1]]]], pairs$dimnames[[1]])
  col <- list_lines("column", pairs$col[[places[[1]]]], pairs$dimnames[[2]])
  where <- sprintf("at places %d and %d", places[[2]], places[[1]])
  refuse(
    "input", sprintf("The pair of %s and %s is repeated, %s.", row, col, where),
    "Keep one cost for each pair.",
    call = call
  )
}

#' @export
dim.gendet_pairs <- function(x) x$dim

#' @export
dimnames.gendet_pairs <- function(x) x$dimnames

#' @export
as.data.frame.gendet_pairs <- function(x, row.names = NULL, optional = FALSE, ...) {
  pairs_frame(x, x$dimnames, row.names)
}

#' @export
print.gendet_pairs <- function(x, ..., n = 10) {
  count <- length(x$row)
  cat(
    big_count(count), if (count == 1) "allowed pair" else "allowed pairs", "in a",
    big_count(x$dim[[1]]), "x", big_count(x$dim[[2]]), "problem\n"
  )
  print_pairs(x, x$dimnames, n)
  invisible(x)
}
