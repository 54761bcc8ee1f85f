# Assignments by enumeration.

# The chosen entries of every matching that avoids NA, complete or not.
all_matchings <- function(x) {
  if (nrow(x) == 0) {
    return(list(numeric()))
  }
  with_col <- function(col) lapply(all_matchings(x[-1, -col, drop = FALSE]), c, x[[1, col]])
  c(all_matchings(x[-1, , drop = FALSE]), unlist(lapply(which(!is.na(x[1, ])), with_col), FALSE))
}

# The pairs of a matrix that are not NA, in a random order.
pairs_of <- function(x, cost = identity) {
  cells <- which(!is.na(x))
  cells <- cells[sample.int(length(cells))]
  allowed_pairs(row(x)[cells], col(x)[cells], cost(x[cells]), dim = dim(x))
}

# Small problems of every shape, with ties, negative costs, or costs of very different sizes.
small_problems <- function(count, pools = list(0:2, -9:9 / 4, 10^(-5:5 * 40))) {
  lapply(seq_len(count), function(i) {
    x <- drawn_from(pools[[1 + i %% length(pools)]] + 0, sample(4, 1), sample(4, 1))
    x[stats::runif(length(x)) < sample(c(0, 0.3, 0.6), 1)] <- NA
    x
  })
}

values_of <- function(results) vapply(results, function(result) as.double(result$value), 0)

# Whether the parts of a result fit together, and with the matrix.
is_assignment_in <- function(best, x) {
  identical(sort(c(best$row, best$unmatched$row)), seq_len(nrow(x))) &&
    identical(sort(c(best$col, best$unmatched$col)), seq_len(ncol(x))) &&
    !is.unsorted(best$row) && identical(as.double(best$cost), x[cbind(best$row, best$col)] + 0)
}
