#' A formula as typeset mathematics
#'
#' `toLatex()` gives the sum in `align*` environments of the LaTeX package amsmath, broken into
#' lines that fit a page, and free to break between pages. In a knitr or Quarto document, a formula
#' prints as displayed mathematics by itself. For a whole document of any length, use
#' [write_formula()].
#'
#' @inheritSection print.gendet_formula Names
#' @inheritParams print.gendet_formula
#' @param object,x A formula from [symdet()] or [symperm()].
#' @param n The most terms to show, as in [print()][print.gendet_formula].
#' @param inline For `toLatex()`, whether to give bare mathematics on one line, with no environment
#'   or dollar signs. For `knit_print()`, whether knitr is printing inside a line of text.
#' @param ... Not used.
#' @return `toLatex()` returns lines of class `Latex`, and `knit_print()` text for knitr.
#' @examples
#' toLatex(symdet(3, symmetric = TRUE, symbol = "sigma"))
#' toLatex(char_poly(cor(trees)), digits = 3, inline = TRUE)
#' @importFrom utils toLatex
#' @export
toLatex.gendet_formula <- function(object, ..., n = Inf, digits = NULL, inline = FALSE) {
  check_formula(object, "object")
  check_flag(inline, "inline")
  terms <- latex_terms(object, n, digits)
  if (inline) {
    return(structure(latex_line(terms), class = "Latex"))
  }
  blocks <- latex_blocks(latex_rows(terms), "\\begin{align*}", "\\end{align*}")
  structure(c("{\\allowdisplaybreaks", blocks, "}"), class = "Latex")
}

#' @rdname toLatex.gendet_formula
#' @exportS3Method knitr::knit_print
knit_print.gendet_formula <- function(x, ..., n = NULL, digits = NULL, # nolint: object_name.
                                      inline = FALSE) {
  check_formula(x, "x")
  terms <- latex_terms(x, n, digits)
  if (inline) {
    return(knitr::asis_output(paste0("$", latex_line(terms), "$")))
  }
  blocks <- latex_blocks(latex_rows(terms), "$$\\begin{aligned}", "\\end{aligned}$$")
  knitr::asis_output(paste(c("", formula_heading(x), "", blocks, "", ""), collapse = "\n"))
}

# The terms that are shown, and what is said of those before and after them.
latex_terms <- function(x, n, digits, call = caller_env()) {
  n <- terms_to_show(x, n, call)
  digits <- check_digits(digits, call)
  shown <- signal_outcome(.Call(wrap__formula_terms, x, "latex", n, digits), call)
  earlier <- terms_skipped(x)
  more <- terms_left(x, n)
  if (isTRUE(nchar(more) > row_width)) more <- "and very many more terms"
  if (is.null(earlier) && length(shown) > 0) shown[[1]] <- sub("^[+] ", "", shown[[1]])
  list(
    before = if (!is.null(earlier)) sprintf("\\text{%s } \\dots", earlier),
    shown = if (whole_count(x) == 0) "0" else shown,
    after = if (!is.null(more)) sprintf("\\dots \\text{ %s}", more)
  )
}

latex_line <- function(terms) paste(unlist(terms), collapse = " ")

# TeX holds a whole environment in memory, and can't break an `aligned` between pages.
latex_blocks <- function(rows, opening, closing) {
  block <- function(rows) {
    c(opening, paste0("& ", rows, rep(c(" \\\\", ""), c(length(rows) - 1, 1))), closing)
  }
  unlist(lapply(in_groups(rows, 20), block), use.names = FALSE)
}

# In characters.
row_width <- 60

# Each row has as many terms as fit, or a share of one term that does not.
latex_rows <- function(terms) {
  pieces <- as.list(terms$shown)
  long <- typeset_width(terms$shown) > row_width
  pieces[long] <- lapply(terms$shown[long], break_term)
  c(terms$before, fill_rows(as.character(unlist(pieces)), " "), terms$after)
}

break_term <- function(term) {
  rows <- fill_rows(strsplit(term, "(?<=\\\\, |\\\\cdot |\\\\allowbreak )", perl = TRUE)[[1]], "")
  paste0(c("", rep("\\qquad ", length(rows) - 1)), rows)
}

fill_rows <- function(pieces, gap, widths = typeset_width(pieces), room = row_width) {
  opens <- logical(length(pieces))
  used <- Inf
  for (i in seq_along(pieces)) {
    opens[[i]] <- used + widths[[i]] > room
    used <- widths[[i]] + if (opens[[i]]) 0 else used
  }
  vapply(split(pieces, cumsum(opens)), paste, "", collapse = gap, USE.NAMES = FALSE)
}

# A command counts as one character, and a sign as two.
typeset_width <- function(latex) {
  nchar(gsub("[{}_^ ]|\\\\,", "", gsub("\\\\[a-zA-Z]+", "x", latex))) + grepl("^[+-]", latex)
}

in_groups <- function(x, size) split(x, as.integer((seq_along(x) - 1) %/% size))
