#' Print a formula
#'
#' A formula prints as a heading, then one numbered term a line, grouped by form. A long one shows
#' its first terms and says how many follow. Indices and powers are set as subscripts and
#' superscripts where the console has UTF-8; `options(cli.unicode = FALSE)` gives R's notation.
#' The time taken follows the number of terms shown, not the number that there are.
#'
#' @param x A formula from [symdet()] or [symperm()].
#' @param n The most terms to show, or `Inf`. `NULL` shows a formula of up to 75 terms whole, and
#'   the first 20 terms of a longer one. For `head()`, a negative `n` leaves out that many.
#' @param ... Not used.
#' @return `format()` returns the lines, and `print()` returns `x` invisibly. `head()` returns a
#'   formula that holds only the first `n` terms, and remembers how many there were.
#' @examples
#' symdet(20, symmetric = TRUE)
#' print(symdet(5), n = 3)
#' head(symdet(symbol_matrix(6, "circulant")))
#' @export
print.gendet_formula <- function(x, ..., n = NULL) {
  writeLines(format_formula(x, n))
  invisible(x)
}

#' @rdname print.gendet_formula
#' @export
format.gendet_formula <- function(x, ..., n = NULL) {
  format_formula(x, n)
}

format_formula <- function(x, n, call = caller_env()) {
  check_formula(x, "x", call)
  unicode <- cli::is_utf8_output()
  n <- terms_to_show(x, n, call)
  style <- if (unicode) "unicode" else "code"
  lines <- signal_outcome(.Call(wrap__formula_lines, x, style, n), call)
  more <- terms_left(x, n)
  c(
    formula_heading(x, unicode), lines,
    if (whole_count(x) == 0) c("", "  0"),
    if (!is.null(more)) paste(if (unicode) "\u2026" else "...", more)
  )
}

terms_to_show <- function(x, n, call = caller_env()) {
  if (!is.null(n)) {
    return(check_shown(n, call))
  }
  if (as.double(exact_count(x, call)) <= 75 || !is.null(x[["total"]])) Inf else 20
}

# The terms that a formula had before head() cut it.
whole_count <- function(x) {
  total <- x[["total"]]
  as.bigz(if (rlang::is_string(total) && grepl("^[1-9][0-9]*$", total)) total else exact_count(x))
}

# "and 3 more terms", or NULL.
terms_left <- function(x, shown) {
  left <- whole_count(x) - min(shown, as.double(exact_count(x)))
  if (left > 0) paste("and", counted(left, "more term"))
}

counted <- function(count, noun) {
  digits <- gsub("(?<=[0-9])(?=([0-9]{3})+$)", ",", as.character(as.bigz(count)), perl = TRUE)
  paste0(digits, " ", noun, if (count != 1) "s")
}

formula_heading <- function(x, unicode = TRUE) {
  count <- counted(whole_count(x), "term")
  size <- paste(x$dim, collapse = if (unicode) " \u00d7 " else " x ")
  adjective <- if (x$symmetric) "symmetric " else if (is_of_cells(x)) "general " else ""
  article <- if (grepl("^(8|1[18] )", paste0(adjective, size))) "an" else "a"
  name <- if (is.numeric(x[["leads"]])) {
    parts <- toString(part_names(x$leads))
    paste(if (length(x$leads) == 1) "Part" else "Parts", parts, "of the determinant")
  } else {
    tools::toTitleCase(x$kind)
  }
  sprintf("%s of %s %s%s matrix: %s", name, article, adjective, size, count)
}
