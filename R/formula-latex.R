#' A formula as typeset mathematics
#'
#' `toLatex()` gives the sum in `align*` environments of the LaTeX package amsmath, broken into
#' lines that fit a page, and free to break between pages. In a knitr or Quarto document, a formula
#' prints as displayed mathematics by itself. For a whole document of any length, use
#' [write_formula()].
#'
#' Names of Greek letters are set as those letters. Any other name stays text, whatever characters
#' it has.
#'
#' @param object,x A formula from [symdet()] or [symperm()].
#' @param n The most terms to show, as in [print()][print.gendet_formula].
#' @param inline Whether knitr is printing inside a line of text.
#' @param ... Not used.
#' @return `toLatex()` returns lines of class `Latex`, and `knit_print()` text for knitr.
#' @examples
#' toLatex(symdet(3, symmetric = TRUE, symbol = "sigma"))
#' @importFrom utils toLatex
#' @export
toLatex.gendet_formula <- function(object, ..., n = Inf) {
  check_formula(object, "object")
  blocks <- latex_blocks(object, terms_to_show(object, n), "\\begin{align*}", "\\end{align*}")
  structure(c("{\\allowdisplaybreaks", blocks, "}"), class = "Latex")
}

#' @rdname toLatex.gendet_formula
#' @exportS3Method knitr::knit_print
knit_print.gendet_formula <- function(x, ..., n = NULL, inline = FALSE) { # nolint: object_name.
  check_formula(x, "x")
  n <- terms_to_show(x, n)
  if (inline) {
    return(knitr::asis_output(paste0("$", paste(latex_rows(x, n), collapse = " "), "$")))
  }
  blocks <- latex_blocks(x, n, "$$\\begin{aligned}", "\\end{aligned}$$")
  knitr::asis_output(paste(c("", formula_heading(x), "", blocks, "", ""), collapse = "\n"))
}

# TeX holds a whole environment in memory, and can't break an `aligned` between pages.
latex_blocks <- function(x, n, opening, closing, call = caller_env()) {
  rows <- latex_rows(x, n, call)
  block <- function(rows) {
    c(opening, paste0("& ", rows, rep(c(" \\\\", ""), c(length(rows) - 1, 1))), closing)
  }
  unlist(lapply(in_groups(rows, 20), block), use.names = FALSE)
}

# In characters.
row_width <- 60

# Each row has as many terms as fit, or a share of one term that does not.
latex_rows <- function(x, n, call = caller_env()) {
  terms <- signal_outcome(.Call(wrap__formula_terms, x, "latex", n), call)
  pieces <- as.list(terms)
  long <- typeset_width(terms) > row_width
  pieces[long] <- lapply(terms[long], break_term)
  rows <- fill_rows(as.character(unlist(pieces)), " ")
  more <- terms_left(x, n)
  if (isTRUE(nchar(more) > row_width)) more <- "and very many more terms"
  rows <- c(rows, if (!is.null(more)) sprintf("\\dots \\text{ %s}", more))
  if (length(rows) == 0) "0" else c(sub("^[+] ", "", rows[[1]]), rows[-1])
}

break_term <- function(term) {
  rows <- fill_rows(strsplit(term, "(?<=\\\\, |\\\\allowbreak )", perl = TRUE)[[1]], "")
  paste0(c("", rep("\\qquad ", length(rows) - 1)), rows)
}

fill_rows <- function(pieces, gap) {
  widths <- typeset_width(pieces)
  opens <- logical(length(pieces))
  used <- Inf
  for (i in seq_along(pieces)) {
    opens[[i]] <- used + widths[[i]] > row_width
    used <- widths[[i]] + if (opens[[i]]) 0 else used
  }
  vapply(split(pieces, cumsum(opens)), paste, "", collapse = gap, USE.NAMES = FALSE)
}

# A command counts as one character, and a sign as two.
typeset_width <- function(latex) {
  nchar(gsub("[{}_^ ]|\\\\,", "", gsub("\\\\[a-zA-Z]+", "x", latex))) + grepl("^[+-]", latex)
}

in_groups <- function(x, size) split(x, as.integer((seq_along(x) - 1) %/% size))
