# Pairs, rows and columns as text and tables, for assignments and for allowed pairs alike.

problem_dim <- function(problem) {
  if (inherits(problem, "gendet_pairs")) problem$dim else numbers_dim(problem)
}

problem_dimnames <- function(problem) {
  if (inherits(problem, "gendet_pairs")) problem$dimnames else numbers_dimnames(problem)
}

# The names of these rows or columns, or else their numbers.
line_labels <- function(lines, names) if (is.null(names)) lines else names[lines]

# "rows 1, 4 and 5"
list_lines <- function(side, lines, names, most = 10) {
  shown <- utils::head(lines, most)
  if (!is.null(names)) shown <- paste0(shown, " (", quote_text(names[shown]), ")")
  if (length(lines) > most) shown <- c(shown, paste(big_count(length(lines) - most), "more"))
  if (length(shown) < 2) {
    return(paste(side, toString(shown)))
  }
  paste0(side, "s ", toString(utils::head(shown, -1)), " and ", utils::tail(shown, 1))
}

big_count <- function(count) format(count, big.mark = ",", scientific = FALSE)

# `x` has the fields `row`, `col` and `cost`.
pairs_frame <- function(x, dimnames, row_names) {
  columns <- list(
    row = x$row, col = x$col, cost = if (is.object(x$cost)) as.character(x$cost) else x$cost,
    row_name = dimnames[[1]][x$row], col_name = dimnames[[2]][x$col]
  )
  data.frame(Filter(Negate(is.null), columns), row.names = row_names)
}

print_pairs <- function(x, dimnames, n, digits = NULL, call = caller_env()) {
  if (!identical(n, Inf)) check_whole(n, "n", call = call)
  shown <- seq_len(min(n, length(x$row)))
  if (length(shown) > 0) {
    pairs <- data.frame(
      row = line_labels(x$row[shown], dimnames[[1]]),
      col = line_labels(x$col[shown], dimnames[[2]]),
      cost = format_costs(x$cost[shown], digits)
    )
    print(pairs, row.names = FALSE)
  }
  left <- length(x$row) - length(shown)
  if (left > 0) cat("... and", big_count(left), "more. `as.data.frame()` has them all.\n")
}

# Costs as they were typed, if that takes at most 12 digits. Others have R's usual digits, or as
# many more as it takes to show two decimals and to tell them apart.
format_costs <- function(costs, digits = NULL) {
  if (is.object(costs) || is.character(costs)) {
    return(as.character(costs))
  }
  finite <- unique(signif(costs[is.finite(costs)], 14))
  if (is.null(digits)) {
    whole <- ceiling(log10(max(abs(finite[abs(finite) < 1e15]), 1)))
    digits <- min(max(getOption("digits"), whole + 2), 15)
    if (all(signif(finite, 12) == finite)) digits <- 12 + (whole > 12) * 3
    while (digits < 15 && anyDuplicated(signif(finite, digits))) digits <- digits + 1
  }
  together <- format(costs, digits = digits, trim = TRUE)
  # One huge cost would put all the others in scientific notation.
  if (any(grepl("e", together))) vapply(costs, format, "", digits = digits) else together
}
