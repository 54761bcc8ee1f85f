#' A Laplace expansion, step by step
#'
#' `laplace()` expands a determinant along one row or column, and prints the working for a student:
#' each entry, its sign, the submatrix without its row and column, that submatrix's determinant (the
#' minor), what the three contribute, and the total. Submatrices are drawn through order 8, where
#' they fit the console.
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
#' @param x For `laplace()`, one square matrix, in any form that [gendet-input] lists. For the
#'   methods, its result.
#' @param ... Must be empty for `laplace()`, and is unused by the methods.
#' @param row,col The number of the line to expand along. Give at most one. The default is the line
#'   with most zeros; among equals it is the first, and rows come before columns.
#' @param digits The significant digits shown of numbers that are not whole.
#' @param n The most steps to show.
#' @param row.names,optional As in [as.data.frame()].
#'
#' @return A `gendet_laplace`, whose `$value` is the determinant. `as.data.frame()` has a row for
#'   each step, and the columns `row`, `col`, `entry`, `sign`, `minor` and `contribution`. Exact
#'   values are text there. `format()` gives the printed lines.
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
#' @export
laplace <- function(x, ..., row = NULL, col = NULL) {
  if (...length() > 0) refuse_dots(...)
  numbers <- as_numbers(x)
  size <- numbers_dim(numbers)
  if (!is.null(row) && !is.null(col)) {
    refuse("input", "`row` and `col` can't both be given.", "An expansion runs along one line.")
  }
  if (!is.null(row)) check_whole(row, "row", 1, size[[1]])
  if (!is.null(col)) check_whole(col, "col", 1, size[[2]])
  line <- as.integer(c(sum(row), sum(col)))
  drawn <- size[[1]] <= drawn_order
  steps <- signal_outcome(.Call(wrap__laplace, numbers, line[[1]], line[[2]], drawn))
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

#' @rdname laplace
#' @export
print.gendet_laplace <- function(x, ..., digits = getOption("digits"), n = 20) {
  writeLines(laplace_lines(x, digits, n))
  invisible(x)
}

#' @rdname laplace
#' @export
format.gendet_laplace <- function(x, ..., digits = getOption("digits"), n = 20) {
  laplace_lines(x, digits, n)
}

laplace_lines <- function(x, digits, n, call = caller_env()) {
  check_whole(digits, "digits", 1, 22, call)
  if (!identical(n, Inf)) check_whole(n, "n", 1, call = call)
  if (x$order == 0) {
    return("The 0 x 0 matrix has nothing to expand along. Its determinant is 1.")
  }
  steps <- utils::head(as.data.frame(x), n)
  for (name in c("entry", "minor", "contribution")) steps[[name]] <- spell(steps[[name]], digits)
  cells <- if (x$order <= drawn_order) matrix(spell(x$cells, digits), x$order)
  line <- paste(if (x$along == "row") "row" else "column", x$index)
  total <- spell(x$value, digits)
  left <- x$order - nrow(steps)
  working <- if (left == 0) {
    sum_lines(steps, total)
  } else {
    c(paste("... and", left, "more. `as.data.frame()` has them all."), "", paste("det =", total))
  }
  lines <- c(
    sprintf("Laplace expansion of a %d x %d determinant along %s", x$order, x$order, line), "",
    if (!is.null(cells)) c(paste0("  ", between_bars(cells)), ""),
    step_table(steps, if (x$order > 1) cells), "", working
  )
  trimws(lines, "right")
}

# Whole numbers keep all their digits.
spell <- function(values, digits) {
  if (!is.numeric(values) && !is.complex(values)) {
    text <- as.character(values)
    return(replace(text, is.na(text), "NA"))
  }
  one <- function(value) {
    whole <- isTRUE(value == round(value) && Mod(value) <= 2^53)
    format(value, digits = if (whole) 16 else digits, scientific = if (whole) FALSE else NA)
  }
  vapply(values, one, "")
}

between_bars <- function(cells) {
  bar <- if (cli::is_utf8_output()) "\u2502" else "|"
  columns <- lapply(seq_len(ncol(cells)), function(col) format(cells[, col], justify = "right"))
  paste(bar, do.call(paste, c(columns, sep = "  ")), bar)
}

# Each step is as tall as its submatrix, and has its numbers on the middle line.
step_table <- function(steps, cells) {
  height <- if (is.null(cells)) 1 else nrow(cells)
  spread <- function(values) {
    lines <- matrix("", height, length(values))
    lines[max(height %/% 2, 1), ] <- values
    c(lines)
  }
  drawing <- function(row, col) c(between_bars(cells[-row, -col, drop = FALSE]), "")
  columns <- list(
    cell = spread(sprintf("[%d, %d]", steps$row, steps$col)), entry = spread(steps$entry),
    sign = spread(ifelse(steps$sign > 0, "+", "-")),
    submatrix = if (!is.null(cells)) unlist(Map(drawing, steps$row, steps$col)),
    minor = spread(steps$minor), contribution = spread(steps$contribution)
  )
  columns <- Filter(Negate(is.null), columns)
  align <- function(name, values) {
    format(c(name, values), justify = if (name %in% c("sign", "submatrix")) "centre" else "right")
  }
  lines <- paste0("  ", do.call(paste, c(Map(align, names(columns), columns), sep = "   ")))
  if (is.null(cells)) {
    lines
  } else if (nchar(lines[[1]]) > getOption("width")) {
    step_table(steps, NULL)
  } else {
    utils::head(lines, -1)
  }
}

sum_lines <- function(steps, total) {
  times <- if (cli::is_utf8_output()) "\u00d7" else "*"
  enclose <- function(text, pattern) ifelse(grepl(pattern, text), paste0("(", text, ")"), text)
  factors <- lapply(steps[c("entry", "minor")], enclose, pattern = "^-|i$|/")
  contributions <- enclose(steps$contribution, "i$")
  c(
    signed_sum("det =", steps$sign < 0, paste(factors$entry, times, factors$minor)),
    if (nrow(steps) > 1) {
      signed_sum("    =", startsWith(contributions, "-"), sub("^-", "", contributions))
    },
    paste("    =", total)
  )
}

# Breaks between terms, to fit the console.
signed_sum <- function(start, negative, terms) {
  lines <- paste0(start, if (negative[[1]]) " -" else " ", terms[[1]])
  for (term in paste(ifelse(negative, "-", "+"), terms)[-1]) {
    is_full <- nchar(lines[[length(lines)]]) + nchar(term) >= getOption("width")
    if (is_full) lines <- c(lines, "     ")
    lines[[length(lines)]] <- paste(lines[[length(lines)]], term)
  }
  lines
}
