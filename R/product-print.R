#' Print or typeset a factored formula
#'
#' A [simplified formula][gendet_product] prints as one product, broken to fit the console.
#' `toLatex()` sets it as a fraction in an `align*` environment of the LaTeX package amsmath, broken
#' to fit a page. In a knitr or Quarto document it prints as displayed mathematics by itself.
#'
#' Names get subscripts and Greek letters as in [print()][print.gendet_formula], and otherwise stay
#' text, whatever characters they have.
#'
#' @param x,object A result of `simplify = TRUE`.
#' @param ... Not used.
#' @param n The most terms of each factor to show, or `Inf`. `NULL` shows 30.
#' @param digits `NULL` for exact coefficients, or how many significant digits to show. Each factor
#'   is then divided by its first coefficient.
#' @param inline Whether to give bare mathematics on one line, to go inside a line of text.
#' @return `format()` returns the lines, and `print()` returns `x` invisibly. `toLatex()` returns
#'   lines of class `Latex`, and `knit_print()` text for knitr.
#' @examples
#' cauchy <- symdet(outer(1:2, 1:2, sprintf, fmt = "1/(x%d + y%d)"), simplify = TRUE)
#' cauchy
#' toLatex(cauchy)
#' print(char_poly(cor(trees), simplify = TRUE), digits = 3)
#' @export
print.gendet_product <- function(x, ..., n = NULL, digits = NULL) {
  writeLines(format_product(x, n, digits))
  invisible(x)
}

#' @rdname print.gendet_product
#' @export
format.gendet_product <- function(x, ..., n = NULL, digits = NULL) format_product(x, n, digits)

#' @rdname print.gendet_product
#' @export
toLatex.gendet_product <- function(object, ..., n = Inf, digits = NULL, inline = FALSE) {
  shown <- typeset_product(object, "latex", n, digits)
  as_latex(product_rows(shown$item), inline, rlang::current_env())
}

#' @rdname print.gendet_product
#' @exportS3Method knitr::knit_print
knit_print.gendet_product <- function(x, ..., n = NULL, digits = NULL, # nolint: object_name.
                                      inline = FALSE) {
  shown <- typeset_product(x, "latex", n, digits)
  as_knitted(product_rows(shown$item), inline, product_heading(x, TRUE), shown$note)
}

typeset_product <- function(x, notation, n, digits, call = caller_env()) {
  check_product(x, call = call)
  n <- terms_of_each_sum(n, call)
  digits <- check_digits(digits, call)
  items <- signal_outcome(.Call(wrap__product_typeset, x, notation, n, digits), call)
  list(item = items[[1]], note = cut_note(items, n))
}

format_product <- function(x, n, digits, call = caller_env()) {
  notation <- console_notation()
  shown <- typeset_product(x, notation, n, digits, call)
  lines <- console_lines(signed_pieces(shown$item, notation))
  note <- if (!is.null(shown$note)) c("", shown$note)
  c(product_heading(x, notation == "unicode"), "", lines, note)
}

product_rows <- function(item) {
  function(room) latex_lines(signed_pieces(item, "latex", room), room, "\\quad ")
}

product_heading <- function(x, unicode) {
  sprintf("%s of %s, simplified:", tools::toTitleCase(x$kind), describe_matrix(x, unicode))
}
