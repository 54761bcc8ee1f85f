#' Print a formula
#'
#' A formula prints as a heading, then one numbered term a line, grouped by form. A long one shows
#' its first terms and says how many follow. Indices and powers are set as subscripts and
#' superscripts where the console has UTF-8; `options(cli.unicode = FALSE)` gives R's notation.
#' The time taken follows the number of terms shown, not the number that there are.
#'
#' @section Names:
#' Names are shown as they are meant, at a UTF-8 console, in LaTeX and in HTML. Numbers at the end
#' of a name are subscripts (`a11`, `a_11`, `v_1_2`, `sigma_1`), and Greek names are their letters
#' (`rho`, `sigma_x`). Names that would then look alike, such as `a1` and `a_1`, are shown as typed.
#' Text files and R code keep every name as it is.
#'
#' @param x A formula from [symdet()] or [symperm()].
#' @param n The most terms to show, or `Inf`. `NULL` shows a formula of up to 75 terms whole, and
#'   the first 20 terms of a longer one. For `head()` and `tail()`, a negative `n` leaves out that
#'   many.
#' @param digits `NULL` shows coefficients exactly. A number from 1 to 100 shows them as decimals,
#'   rounded to that many significant digits.
#' @param ... Not used.
#' @return `format()` returns the lines, and `print()` returns `x` invisibly. `head()` and `tail()`
#'   return a formula that holds only the first or the last `n` terms, and remembers how many there
#'   were. A formula can number its lines only up to 2^31 - 1, so `tail()` of an order above 12 is a
#'   `gendet_error_too_large`.
#' @examples
#' symdet(20, symmetric = TRUE)
#' print(symdet(5), n = 3)
#' head(symdet(symbol_matrix(6, "circulant")))
#' tail(symdet(10), 3)
#' print(char_poly(cor(trees)), digits = 4)
#' @export
print.gendet_formula <- function(x, ..., n = NULL, digits = NULL) {
  writeLines(format_formula(x, n, digits))
  invisible(x)
}

#' @rdname print.gendet_formula
#' @export
format.gendet_formula <- function(x, ..., n = NULL, digits = NULL) {
  format_formula(x, n, digits)
}

format_formula <- function(x, n, digits, call = caller_env()) {
  check_formula(x, "x", call)
  unicode <- cli::is_utf8_output()
  n <- terms_to_show(x, n, call)
  style <- if (unicode) "unicode" else "code"
  lines <- signal_outcome(.Call(wrap__formula_lines, x, style, n, check_digits(digits, call)), call)
  more <- terms_left(x, n)
  earlier <- terms_skipped(x)
  dots <- if (unicode) "\u2026" else "..."
  c(
    formula_heading(x, unicode), if (!is.null(earlier)) c("", paste(earlier, dots)), lines,
    if (whole_count(x) == 0) c("", "  0"),
    if (!is.null(more)) paste(dots, more),
    if (is.null(digits) && has_long_fractions(x)) c("", "`digits = 4` would print decimals."),
    if (may_simplify(x)) c("", "`simplify = TRUE` would combine its fractions and roots.")
  )
}

# As doubles give, when they are read exactly.
has_long_fractions <- function(x) any(grepl("/[0-9]{12}", x[["coefficients"]], useBytes = TRUE))

may_simplify <- function(x) {
  any(grepl("^1/|^sqrt[(]|\\^(0[.]5|[(]1/2[)])$", x[["unknowns"]], useBytes = TRUE))
}

check_digits <- function(digits, call = caller_env()) {
  if (!is.null(digits)) {
    check_whole(digits, "digits", min = 1, max = 100, call = call)
    as.integer(digits)
  }
}

terms_to_show <- function(x, n, call = caller_env()) {
  if (!is.null(n)) {
    return(check_shown(n, call))
  }
  if (as.double(exact_count(x, call)) <= 75 || !is.null(x[["total"]])) Inf else 20
}

# The terms that a formula had before head() or tail() cut it.
whole_count <- function(x) as.bigz(if (is_count(x[["total"]])) x$total else exact_count(x))

# Those that tail() cut from its start.
skipped_count <- function(x) as.bigz(if (is_count(x[["skipped"]])) x$skipped else 0)

is_count <- function(text) rlang::is_string(text) && grepl("^[1-9][0-9]*$", text)

# "3 earlier terms", or NULL.
terms_skipped <- function(x) if (is_count(x[["skipped"]])) counted(skipped_count(x), "earlier term")

# "and 3 more terms", or NULL.
terms_left <- function(x, shown) {
  left <- whole_count(x) - skipped_count(x) - min(shown, as.double(exact_count(x)))
  if (left > 0) paste("and", counted(left, "more term"))
}

counted <- function(count, noun) {
  digits <- gsub("(?<=[0-9])(?=([0-9]{3})+$)", ",", as.character(as.bigz(count)), perl = TRUE)
  paste0(digits, " ", noun, if (count != 1) "s")
}

formula_heading <- function(x, unicode = TRUE) {
  count <- counted(whole_count(x), "term")
  name <- if (is.numeric(x[["leads"]])) {
    parts <- toString(part_names(x$leads))
    paste(if (length(x$leads) == 1) "Part" else "Parts", parts, "of the determinant")
  } else {
    tools::toTitleCase(x$kind)
  }
  sprintf("%s of %s: %s", name, describe_matrix(x, unicode), count)
}

# "a symmetric 3 x 3 matrix"
describe_matrix <- function(x, unicode) {
  size <- paste(x$dim, collapse = if (unicode) " \u00d7 " else " x ")
  adjective <- if (x$symmetric) "symmetric " else if (is_of_cells(x)) "general " else ""
  article <- if (grepl("^(8|1[18] )", paste0(adjective, size))) "an" else "a"
  sprintf("%s %s%s matrix", article, adjective, size)
}
