# What a formula is, and its terms as data. Users save formulas, so the fields are a stored format:
# see docs/stored-formats.md before changing them.

formula_version <- 1L

new_formula <- function(kind, dim, symmetric, ...) {
  fields <- list(
    version = formula_version, kind = kind, dim = as.integer(dim), symmetric = isTRUE(symmetric),
    ...
  )
  structure(fields, class = "gendet_formula")
}

with_terms <- function(formula, terms) {
  for (field in names(terms)) formula[[field]] <- terms[[field]]
  formula
}

# Rust checks the other fields, each time that it reads them.
check_formula <- function(formula, arg = "formula", call = caller_env()) {
  if (missing(formula)) refuse_missing(arg, call)
  if (is_product(formula)) refuse_product(arg, call)
  if (!inherits(formula, "gendet_formula") || !is.list(formula)) {
    refuse_value(formula, arg, "a formula from `symdet()` or `symperm()`", call)
  }
  if (!identical(formula[["version"]], formula_version)) refuse_unknown_format(arg, call)
}

refuse_unknown_format <- function(arg, call) {
  refuse(
    "input", sprintf("`%s` is not in a format that this release of gendet knows.", arg),
    "If a later release made it, update gendet.",
    call = call
  )
}

is_of_cells <- function(formula) !is.null(formula[["symbol"]])

# As text.
exact_count <- function(formula, call = caller_env()) {
  signal_outcome(.Call(wrap__formula_count, formula, TRUE), call)
}

#' Count the terms of a symbolic determinant
#'
#' `n_terms()` says how many terms a formula from [symdet()] or [symperm()] has. `summary()` counts
#' them by their coefficient, and by how many of their factors are squared.
#'
#' For a general or symmetric p x p matrix, as in `symdet(p)`, the terms are counted without being
#' listed. That takes about \eqn{p} operations on big integers for `n_terms()`, and \eqn{p^3 / 36}
#' for the summary of a symmetric matrix.
#'
#' @param formula,object A formula from [symdet()] or [symperm()].
#' @param ... Must be empty.
#' @param exact Whether to give exact numbers. Doubles are rounded past \eqn{2^{53}}{2^53}, and come
#'   with a `gendet_warning_range` if they overflow.
#' @return `n_terms()` returns a double, or a [gmp::bigz] if `exact`. `summary()` returns a data
#'   frame with the columns `squares`, `coefficient` and `terms`; the last two are text if `exact`.
#' @references The symmetric counts are sequence A002135 of the On-Line Encyclopedia of Integer
#'   Sequences.
#' @concept number of terms
#' @examples
#' n_terms(symdet(8, symmetric = TRUE))
#' n_terms(symdet(30), exact = TRUE)
#' summary(symdet(6, symmetric = TRUE))
#' @export
n_terms <- function(formula, ..., exact = FALSE) {
  if (...length() > 0) refuse_dots(...)
  check_formula(formula)
  check_flag(exact, "exact")
  count <- signal_outcome(.Call(wrap__formula_count, formula, exact))
  if (exact) as.bigz(count) else count
}

#' @rdname n_terms
#' @export
summary.gendet_formula <- function(object, ..., exact = FALSE) {
  check_formula(object, "object")
  check_flag(exact, "exact")
  list2DF(signal_outcome(.Call(wrap__formula_forms, object, exact)))
}

#' A formula's terms as a data frame
#'
#' Lists every term of a formula from [symdet()], one in each row, to sort, filter or tabulate.
#'
#' Time and memory are in proportion to their number, and a list past
#' `getOption("gendet.max_gb")` is refused. [head()][head.gendet_formula] takes the first terms, and
#' [write_formula()] streams any number of them to a file.
#'
#' @param x A formula from [symdet()] or [symperm()].
#' @param row.names `NULL`, or names for the rows.
#' @param optional,... Not used.
#' @param exact Whether to give the coefficients as exact text, such as `"-2/3"`.
#' @return A data frame with one row for each term:
#'
#' * `line`: its number;
#' * `coefficient`: a signed double, or text if `exact`;
#' * `squares`: how many of its factors are squared;
#' * `term`: the factors as R code, in the order of the unknowns, or `"1"` if there are none.
#' @examples
#' as.data.frame(symdet(3, symmetric = TRUE))
#' as.data.frame(head(symdet(12), 3))
#' @export
as.data.frame.gendet_formula <- function(x, row.names = NULL, optional = FALSE, ...,
                                         exact = FALSE) {
  check_formula(x, "x")
  check_flag(exact, "exact")
  columns <- signal_outcome(.Call(wrap__formula_columns, x, exact))
  columns$coefficient <- columns$coefficient[columns$place]
  terms <- list2DF(columns[c("line", "coefficient", "squares", "term")])
  if (!is.null(row.names)) row.names(terms) <- row.names
  terms
}

#' @rdname print.gendet_formula
#' @importFrom utils head
#' @export
head.gendet_formula <- function(x, n = 6L, ...) {
  cut_terms(x, n, function(x, n) .Call(wrap__formula_head, x, n))
}

#' @rdname print.gendet_formula
#' @importFrom utils tail
#' @export
tail.gendet_formula <- function(x, n = 6L, ...) {
  last <- cut_terms(x, n, function(x, n) .Call(wrap__formula_tail, x, n))
  skipped <- skipped_count(x) + as.bigz(exact_count(x)) - as.bigz(exact_count(last))
  if (skipped > 0) last$skipped <- as.character(skipped)
  last
}

cut_terms <- function(x, n, take, call = caller_env()) {
  check_formula(x, "x", call)
  total <- exact_count(x, call)
  if (is.numeric(n) && isTRUE(n < 0)) n <- max(as.double(total) + n, 0)
  n <- check_shown(n, call)
  if (n >= as.double(total)) {
    return(x)
  }
  if (is.null(x[["total"]])) x$total <- total
  with_terms(x, signal_outcome(take(x, n), call))
}

# How many terms to show, as a double.
check_shown <- function(n, call = caller_env()) {
  if (!identical(n, Inf)) check_whole(n, "n", call = call)
  as.double(n)
}
