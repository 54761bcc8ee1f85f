#' The formula of a determinant or permanent
#'
#' `symdet()` computes a symbolic determinant: it writes the determinant out as a sum of terms, with
#' like terms collected. Give it a matrix of symbols or expressions, or just a number `p` for the
#' general p x p matrix. `symperm()` does the same for a permanent.
#'
#' @section Given a size p:
#' The formula holds no terms. They are generated when they are asked for, so `symdet(20)` returns
#' and prints at once, and [n_terms()] and [summary()][summary.gendet_formula] count them without
#' listing. The order can be at most 1000.
#'
#' Plus terms come first, then minus terms, each half in the lexical order of its permutations. A
#' permanent has only the one half. With `symmetric = TRUE`, `v[j,i]` is written `v[i,j]` for
#' `i < j`, each half is first sorted by its number of squared elements, and equal terms merge into
#' the first. That one keeps its line number, and the others' numbers are skipped.
#'
#' @section Given a matrix:
#' Each entry is a number or an R expression, such as `"a"`, `"2/3"`, `"1 - x^2"` or `"v[1,2]"`.
#' Entries are parsed, never run. They may hold
#'
#' * numbers, which are exact and of any size: `0.1` means 1/10;
#' * names, with or without integer indices. None is special: `i`, `e`, `pi` and `T` are just
#'   names;
#' * `+`, `-`, `*`, `/`, `^` and brackets;
#' * the functions that [stats::D()] knows, such as `exp()`, `log()`, `sqrt()` and `sin()`.
#'
#' What is not polynomial, such as `sin(t)`, `x^0.5` or `1/x`, is carried as one unknown. So `a/x`
#' is `a` times the unknown `1/x`, and no identity between unknowns is used: `x*(1/x)` and
#' `sin(t)^2 + cos(t)^2` stay as they are, unless `simplify = TRUE`. Unknowns are ordered as they
#' first appear, row by row, and terms are numbered in falling lexical order of their
#' exponents.
#'
#' An entry may be nested 40 levels deep. An exponent, or the product of exponents that are nested,
#' can be at most 10,000, and a divisor can have 39,000 digits. `symperm()` takes a matrix of any
#' shape, as [permanent()] does.
#'
#' @section Cost:
#' Order \eqn{p} has \eqn{p!} terms, or about \eqn{1.2 \, p! / \sqrt{p}}{1.2 p! / sqrt(p)} if it is
#' symmetric. A matrix takes whichever of three methods is predicted to be quickest. All are exact,
#' and give the same terms.
#'
#' * With few unknowns, the determinant is interpolated from its values modulo primes. That takes
#'   polynomial time: one unknown is within reach at orders in the hundreds. See also [char_poly()].
#' * Where the minors stay small, as in AR(1) and exchangeable matrices, it is found by elimination.
#' * With many unknowns, it is expanded by minors, of which a dense matrix has \eqn{2^p}.
#'
#' Work that would outgrow `getOption("gendet.max_gb")` stops with a `gendet_error_too_large`.
#'
#' @param x An order `p`; a character or list matrix of symbols, such as [symbol_matrix()] makes; or
#'   a [detguide()] or [minidetguide()], whose own terms are then used.
#' @param symmetric Whether the matrix is symmetric. A matrix of symbols is checked for that.
#' @param ... Must be empty.
#' @param symbol The name of the matrix, where `x` is an order or a guide.
#' @param simplify Whether to factor the result and cancel its fractions, as [gendet_product]
#'   describes. A guide can't be simplified.
#' @return A `gendet_formula`, or a [gendet_product] if `simplify`. Both are plain data, which
#'   [saveRDS()] can keep for later releases.
#' @seealso To show a formula: [print()][print.gendet_formula], [toLatex()][toLatex.gendet_formula],
#'   [plot()][plot.gendet_formula], [write_formula()]. To use it:
#'   [as.data.frame()][as.data.frame.gendet_formula], [as.function()][as.function.gendet_formula],
#'   [confirm_formula()]. `vignette("symbolic-determinants")` walks through them.
#' @concept symbolic determinant
#' @concept polynomial matrix
#' @concept Jacobian
#' @concept resultant
#' @concept computer algebra
#' @examples
#' symdet(4, symmetric = TRUE)
#' symperm(3, symbol = "a")
#'
#' # Numbers and symbols may be mixed
#' symdet(rbind(c("2 - x", "1"), c("1", "1/2 - x")))
#'
#' # The Jacobian of polar coordinates
#' polar <- expression(r * cos(t), r * sin(t))
#' symdet(cbind(lapply(polar, D, "r"), lapply(polar, D, "t")))
#' symdet(cbind(lapply(polar, D, "r"), lapply(polar, D, "t")), simplify = TRUE)
#' @export
symdet <- function(x, symmetric = FALSE, ..., symbol = "v", simplify = FALSE) {
  if (...length() > 0) refuse_dots(...)
  build_formula("determinant", x, symmetric, symbol, simplify)
}

#' @rdname symdet
#' @export
symperm <- function(x, symmetric = FALSE, ..., symbol = "v", simplify = FALSE) {
  if (...length() > 0) refuse_dots(...)
  build_formula("permanent", x, symmetric, symbol, simplify)
}

build_formula <- function(kind, x, symmetric, symbol, simplify, call = caller_env()) {
  if (missing(x)) refuse_missing("x", call)
  check_flag(symmetric, "symmetric", call)
  check_symbol(symbol, call)
  check_flag(simplify, "simplify", call)
  if (simplify) {
    simplify_entries(kind, entries_to_simplify(kind, x, symmetric, symbol, call), symmetric, call)
  } else if (length(dim(x)) == 2) {
    formula_of_matrix(kind, x, symmetric, call)
  } else if (is.list(x) && kind == "determinant") {
    formula_of_guide(guide_halves(x, call), symmetric, symbol, call = call)
  } else if (is.numeric(x) && length(x) == 1) {
    formula_of_order(kind, x, symmetric, symbol, call)
  } else {
    refuse_value(x, "x", "an order (one whole number) or a matrix of symbols", call)
  }
}

formula_of_order <- function(kind, p, symmetric, symbol, call) {
  check_whole(p, "x", call = call)
  order <- min(as.double(p), .Machine$integer.max)
  formula <- new_formula(kind, c(order, order), symmetric, symbol = as_utf8(symbol))
  # Counting is quick, and refuses an order that is past the limit.
  exact_count(formula, call)
  formula
}

formula_of_matrix <- function(kind, x, symmetric, call) {
  check_symbolic_shape(kind, x, symmetric, call)
  expand_entries(kind, entries_as_text(x, call), symmetric, call)
}

check_symbolic_shape <- function(kind, x, symmetric, call) {
  if (nrow(x) != ncol(x) && (kind == "determinant" || symmetric)) {
    refuse("shape", sprintf("`x` must be square, not %d x %d.", nrow(x), ncol(x)), call = call)
  }
}

expand_entries <- function(kind, entries, symmetric, call) {
  formula <- new_formula(kind, dim(entries), symmetric, entries = entries)
  with_terms(formula, signal_outcome(.Call(wrap__formula_expand, formula), call))
}
