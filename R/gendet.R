#' The generalized determinant
#'
#' A determinant takes one entry from each column, all in different rows,
#' multiplies them, and subtracts the products in turn. `gendet()` does the same
#' with any two functions in place of minus and times: it is the dot operator
#' `f.g x` of Iverson's language APL. For a square matrix, `gendet(x, "-", "*")`
#' is the determinant, `gendet(x, "+", "*")` the permanent, and
#' `gendet(x, "min", "+")` the cost of the cheapest assignment (the tropical
#' determinant).
#'
#' **If `x` has more columns than rows, the extra columns are ignored**, as
#' Iverson defined it. [permanent()] and [best_assignment()] use them all, so on
#' a wide matrix they differ from `gendet(x, ...)`, and agree with
#' `gendet(t(x), ...)`.
#'
#' In full: choose a different row for each column, in every way, in lexical order.
#' Reduce each choice with `g`, from right to left. For \eqn{n} rows, these
#' products form an array of shape \eqn{n, n - 1, \ldots}{n, n - 1, ...}. Reduce
#' it with `f` along each axis from the last, again from right to left.
#'
#' With no column, the result is the identity of `g`. That is 0 for `-`, 1 for
#' `/` and `TRUE` for `==`. `<`, `<=`, `>`, `>=` and functions that are not built
#' in have none, which is an error.
#'
#' @section Operators:
#' These names are built in:
#' `+ - * / min max gcd lcm & | xor == != < <= > >=`. So are R's functions for
#' them, with `pmin`, `pmax`, `sum`, `prod`, `all` and `any`, and APL's symbols:
#'
#' \tabular{lll}{
#'   **APL** \tab **in R** \tab **stands for** \cr
#'   times, divide \tab `"\u00d7"`, `"\u00f7"` \tab `*`, `/` \cr
#'   floor, ceiling \tab `"\u230a"`, `"\u2308"` \tab `min`, `max` \cr
#'   comparisons \tab `"="`, `"\u2260"`, `"\u2264"`, `"\u2265"` \tab `==`, `!=`, `<=`, `>=` \cr
#'   and, or \tab `"\u2227"`, `"\u2228"` \tab `&`, `|` on logical operands, else `lcm`, `gcd`
#' }
#'
#' Built-in operators act as R's do, except that `+ - * / min max gcd lcm` give
#' doubles where R would give integers. Between two of them, `bigz`, `bigq`,
#' `integer64` and text are exact numbers. Text that is not numbers can still be
#' compared with `==` and `!=`.
#'
#' `gcd` and `lcm` are never negative, and extend to fractions. They take a
#' double at its binary value, so write 0.1 as text.
#'
#' Any other function of two arguments gets the entries as they are, from a
#' numeric, logical, character or list matrix. Its errors and warnings reach you
#' unchanged. Except on a list matrix, `g` must give one value at a time to a
#' built-in `f`, and the result must not be empty.
#'
#' @section Cost:
#' For \eqn{n} rows and \eqn{m} columns, with \eqn{n \ge m}{n >= m}:
#'
#' \tabular{lllll}{
#'   **f** \tab **g** \tab **meaning** \tab **way** \tab **operations** \cr
#'   `-` \tab `*` \tab determinant \tab [mdet()] \tab \eqn{n^3} \cr
#'   `-` \tab `*` \tab \eqn{n = m + 1}: `det(cbind(x, 1))` \tab [mdet()] \tab \eqn{n^3} \cr
#'   `-` \tab `*` \tab taller: signed sum of minors \tab a Pfaffian \tab \eqn{n m^2} \cr
#'   `+` \tab `*` \tab permanent \tab [permanent()] \tab as there \cr
#'   `+`, `-` \tab `&` \tab count of matchings, or with signs \tab as for `*` \tab as for `*` \cr
#'   `min`, `max` \tab `+`, `-` \tab best total \tab augmenting paths \tab \eqn{n m^2} \cr
#'   `min`, `max` \tab `*` \tab best product, no column of both signs \tab
#'     the same \tab \eqn{n m^2} \cr
#'   `min`, `max` \tab `*` \tab best product otherwise \tab minors \tab \eqn{n m 2^m} \cr
#'   `min`, `max` \tab the other \tab bottleneck \tab augmenting paths \tab \eqn{n m^2} \cr
#'   `|`, `&` \tab the other \tab is there a matching? \tab
#'     Hopcroft and Karp \tab \eqn{n m^{1.5}}{n m^1.5} \cr
#'   `xor`, `==` \tab `&`, `|` \tab parity of the matchings \tab
#'     elimination modulo 2 \tab \eqn{n m^2 / 64} \cr
#'   `gcd`, `lcm` \tab the other, `*` \tab common divisor or multiple \tab
#'     minors \tab \eqn{n m 2^m} \cr
#'   `min`, `max`, `gcd`, `lcm`, `&`, `|` \tab the same \tab all the entries \tab
#'     one pass \tab \eqn{n m} \cr
#'   any other \tab `&`, `|`, `xor`, a comparison \tab  \tab
#'     the definition, once for each set of rows \tab \eqn{n 2^n} \cr
#'   any other \tab any other \tab  \tab
#'     the definition \tab \eqn{m\, n! / (n - m)!}{m n! / (n - m)!}
#' }
#'
#' On zeros and ones, `*`, `min` and `lcm` are as quick as `&`; `max` and `gcd`
#' as `|`; and `!=` as `xor`. Augmenting paths usually take far fewer operations
#' than their bound. Minors and sets of rows hold about \eqn{2^m} partial results
#' for a square matrix, and reach about order 25. The definition holds
#' \eqn{O(n)}, and reaches about order 16 on built-in operators and order 12 on R
#' functions. Work past the limits in [gendet-options] is refused, as are exact
#' numbers that grow past two million digits, or 39,000 in two fractions that meet.
#'
#' @section Accuracy:
#' Every way gives what the definition gives, up to rounding, also on `NA` and
#' infinite entries. Where one could not, as for a complex determinant with an
#' infinite entry, the definition itself runs. A fast path does not copy an
#' overflow on the definition's way to its result.
#'
#' Determinants and permanents of any shape are as accurate as [mdet()] and
#' [permanent()], and come with the same warnings. So does a best sum or product
#' that is outside the range of doubles. The definition rounds as R would, with a
#' `gendet_warning_range` if built-in operators overflow or underflow to their
#' result. No result depends on the number of threads.
#'
#' @param x A matrix, in any form that [mdet()] takes one, or a character or
#'   list matrix. An array with three dimensions, or a list of matrices, is a
#'   batch.
#' @param f,g Functions of two arguments, or the names of built-in operators.
#' @return One value, of the type that `f` gives. The counts of `+ &` and `- &`
#'   are exact for exact input. A batch gives a vector with its names, or a list
#'   if the values of your own functions do not fit in one.
#' @references
#' Iverson, K. E. (1982). Determinant-like functions produced by the dot
#' operator. SHARP APL Technical Note 42.
#'
#' de Bruijn, N. G. (1955). On some multiple integrals involving determinants.
#' *Journal of the Indian Mathematical Society* 19, 133-151.
#' @seealso [best_assignment()] for which choice is best, [inner_product()], and
#'   `vignette("dot-operator")`.
#' @concept dot operator
#' @concept tropical determinant
#' @concept min-plus algebra
#' @concept APL
#' @examples
#' magic <- rbind(c(6, 7, 2), c(1, 5, 9), c(8, 3, 4))
#' gendet(magic, "-", "*") # the determinant
#' gendet(magic, "min", "+") # the cheapest assignment
#' gendet(magic > 4, "|", "&") # can each column have its own row above 4?
#' gendet(gmp::as.bigz(magic)^20, "max", "*")
#'
#' # A batch
#' gendet(list(magic = magic, identity = diag(2)), "min", "+")
#'
#' # Twice the signed area of a triangle
#' gendet(rbind(c(0, 0), c(4, 0), c(0, 3)), "-", "*")
#'
#' # The order of the reductions
#' gendet(matrix(letters[1:6], 3), function(a, b) paste0("(", a, " - ", b, ")"), paste0)
#' @export
gendet <- function(x, f, g) {
  f <- as_operator(f, "f")
  g <- as_operator(g, "g")
  dot_on_one(x, f, g)
}

# `f.g x`, for one matrix or a batch.
dot_on_one <- function(x, f, g, call = caller_env()) {
  if (missing(x)) refuse_missing("x", call)
  if (is_batch(x)) dot_on_batch(x, f, g, call) else dot_on_matrix(x, f, g, "x", call)
}

dot_on_batch <- function(x, f, g, call) {
  is_list <- is_list_of_matrices(x)
  if (is.null(f$name) || is.null(g$name) || needs_items(x, is_list, f, g)) {
    items <- batch_items(x)
    label <- if (is_list) "x[[%d]]" else "x[, , %d]"
    values <- warn_once(lapply(seq_along(items), function(i) {
      dot_on_matrix(items[[i]], f, g, sprintf(label, i), call)
    }))
    return(name_values(simplify_cells(values, TRUE, call), x))
  }
  numbers <- as_batch(x, "x", call)
  logical <- if (is_list) all(vapply(x, holds_truths, NA)) else is.logical(x)
  pair <- resolve_pair(f, g, logical)
  values <- signal_outcome(.Call(wrap__dot_determinant, numbers, logical, pair$f, pair$g), call)
  name_values(values, x)
}

# Whether a batch has entries that only R can work on: lists, or text that is only compared.
needs_items <- function(x, is_list, f, g) {
  compares <- compares_text(f) || compares_text(g)
  if (!is_list) {
    return(is.list(x) || (compares && is.character(x)))
  }
  if (compares) !all(vapply(x, holds_numbers, NA)) else any(vapply(x, is_list_of_entries, NA))
}

dot_on_matrix <- function(x, f, g, arg, call) {
  operand <- as_operand(x, arg, call)
  if (!runs_in_rust(f, g, operand)) {
    return(gendet_by_calls(operand, x, f, g, call))
  }
  applies_g <- min(numbers_dim(operand)) != 1
  if (compares_text(if (applies_g) g else f) && is_plain_text(operand)) {
    if (nrow(as.matrix(operand)) == 1) {
      return(operand[[1]])
    }
    operand <- code_text(operand)[[1]]
  }
  logical <- holds_truths(x)
  pair <- resolve_pair(f, g, logical, applies_g)
  signal_outcome(.Call(wrap__dot_determinant, operand, logical, pair$f, pair$g), call)
}
