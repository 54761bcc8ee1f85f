#' Matrices of formulas
#'
#' [syminv()], and [minors()], [cofactors()] and [adjugate()] with `symbolic = TRUE`, return a
#' character matrix of R code with the class `gendet_symbols`. A submatrix keeps the class. A single
#' entry, row or column is plain code, as is the result of `unclass()`.
#'
#' It prints as a matrix, with the factors that all its denominators share set in front. `toLatex()`
#' does the same for the LaTeX package amsmath, and in a knitr or Quarto document it prints as
#' displayed mathematics by itself. Entries that are too long to stand side by side are listed.
#'
#' `as.function()` gives a function that evaluates all the entries, with the arguments and the
#' accuracy of [as.function()][as.function.gendet_product] for one formula. The code is parsed as
#' [symdet()] parses entries, and is never run.
#'
#' @param x,object A matrix of formulas.
#' @param ... Indices for `[`, and otherwise not used.
#' @param n The most terms of each sum to show, or `Inf`. `NULL` shows 30.
#' @param inline Whether to give bare mathematics on one line, to go inside a line of text.
#' @return `print()` returns `x` invisibly, `toLatex()` lines of class `Latex`, and `knit_print()`
#'   text for knitr.
#'
#'   The function from `as.function()` returns a matrix, which is [gmp::bigq] or [gmp::bigz] if an
#'   argument is. For vectors of values it returns an array with a matrix for each, or a list of
#'   exact matrices.
#' @examples
#' inverse <- syminv(symbol_matrix(3, "exchangeable", symbol = "rho"))
#' inverse[1, 2]
#' toLatex(inverse)
#' as.function(inverse)(rho = gmp::as.bigq(1, 2))
#' @name gendet_symbols
#' @export
print.gendet_symbols <- function(x, ..., n = NULL) {
  call <- rlang::current_env()
  notation <- console_notation()
  entries <- symbols_entries(x, call)
  if (is.null(n) && sum(nchar(entries, "bytes")) > most_printed_bytes) {
    shortened <- paste(substr(entries, 1, max(getOption("width") - 16, 20)), "...")
    listed <- paste(cell_labels(entries), shortened)[reading_order(dim(x))]
    writeLines(c(listed, "", "`n = Inf` shows them whole."))
    return(invisible(x))
  }
  shown <- typeset_symbols(entries, notation, n, call)
  if (!is.null(shown$scale)) {
    times <- paste("", times_sign(notation))
    scale <- enclose(signed_pieces(shown$scale, notation), "", times, notation)
    writeLines(c(console_lines(scale, ""), ""))
  }
  text <- vapply(shown$items, one_line, "", notation)
  if (all(nchar(text, "width") <= getOption("width") - 10)) {
    labels <- dimnames(x)
    if (is.null(labels)) labels <- list(NULL, NULL)
    # R would set its own column labels on the left.
    if (is.null(labels[[2]])) labels[2] <- list(sprintf("[,%d]", seq_len(ncol(x))))
    print(array(text, dim(x), labels), quote = FALSE, right = TRUE, print.gap = 2)
  } else {
    listed <- function(item, label) console_lines(signed_pieces(item, notation), paste0(label, " "))
    writeLines(unlist(Map(listed, shown$items, cell_labels(entries))[reading_order(dim(x))]))
  }
  if (!is.null(shown$note)) writeLines(c("", shown$note))
  invisible(x)
}

#' @rdname gendet_symbols
#' @export
toLatex.gendet_symbols <- function(object, ..., n = Inf, inline = FALSE) {
  call <- rlang::current_env()
  shown <- typeset_symbols(symbols_entries(object, call), "latex", n, call)
  as_latex(symbols_rows(shown, dim(object)), inline, call)
}

#' @rdname gendet_symbols
#' @exportS3Method knitr::knit_print
knit_print.gendet_symbols <- function(x, ..., n = NULL, inline = FALSE) { # nolint: object_name.
  call <- rlang::current_env()
  shown <- typeset_symbols(symbols_entries(x, call), "latex", n, call)
  as_knitted(symbols_rows(shown, dim(x)), inline, note = shown$note)
}

#' @rdname gendet_symbols
#' @export
as.function.gendet_symbols <- function(x, ...) {
  matrix <- symbolic_matrix(symbols_entries(x, rlang::current_env()), "permanent")
  products <- c(matrix, signal_outcome(.Call(wrap__product_entries, matrix)))
  first <- attr(x, "variables")
  if (!is.character(first)) first <- NULL
  for (name in first) check_symbol(name)
  products_function(products, product_symbols(products, first = first), as_matrices(x))
}

#' @rdname gendet_symbols
#' @export
`[.gendet_symbols` <- function(x, ...) {
  part <- NextMethod()
  if (is.matrix(part)) structure(part, variables = attr(x, "variables"), class = class(x)) else part
}

# Past this, printing shows the start of each entry's code, which needs no parsing.
most_printed_bytes <- 2e6

symbols_entries <- function(x, call) {
  if (!is.character(x) || length(dim(x)) != 2) {
    refuse_value(unclass(x), "x", "a character matrix", call)
  }
  entries_as_text(unclass(x), call)
}

cell_labels <- function(x) format(sprintf("[%d,%d]", row(x), col(x)))

reading_order <- function(size) c(t(array(seq_len(prod(size)), size)))

typeset_symbols <- function(entries, notation, n, call) {
  n <- terms_of_each_sum(n, call)
  items <- typeset_entries(entries, notation, n, call, take_out = TRUE)
  scale <- if (length(items) > length(entries)) items[[length(items)]]
  list(items = items[seq_along(entries)], scale = scale, note = cut_note(items, n))
}

# A matrix of short entries stays a matrix, however many columns it has.
symbols_rows <- function(shown, size) {
  function(room) {
    scale <- if (!is.null(shown$scale)) signed_pieces(shown$scale, "latex", room)
    after_scale <- function(piece) {
      if (!is.null(scale)) piece <- c(scale, enclose(piece, "\\, ", "", "latex"))
      latex_lines(piece, room, "\\quad ")
    }
    matrix <- matrix_piece(shown$items, size[[1]], "p")
    if (matrix <= max(1.25 * room, 12 * size[[2]])) {
      return(after_scale(matrix))
    }
    listed <- function(item, cell) {
      label <- sprintf("(%s)\\colon\\; ", toString(arrayInd(cell, size)))
      pieces <- enclose(signed_pieces(item, "latex", room - 8), label, "", "latex")
      latex_lines(pieces, room, "\\qquad\\quad ")
    }
    c(
      after_scale(measured("\\text{the matrix with these entries:}", "latex")),
      unlist(Map(listed, shown$items, seq_along(shown$items))[reading_order(size)])
    )
  }
}

# Gives the values of the entries, at each point in turn, the shape of `x`.
as_matrices <- function(x) {
  size <- dim(x)
  labels <- dimnames(x)
  function(values) {
    cells <- prod(size)
    points <- if (cells == 0) 1 else length(values) / cells
    if (is_gmp(values) && cells > 0) {
      at_point <- function(point) `dim<-`(values[(point - 1) * cells + seq_len(cells)], size)
      return(if (points == 1) at_point(1) else lapply(seq_len(points), at_point))
    }
    if (points == 1) {
      return(array(inexact(values), size, labels))
    }
    array(values, c(size, points), if (!is.null(labels)) c(labels, list(NULL)))
  }
}
