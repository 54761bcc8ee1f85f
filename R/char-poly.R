#' The characteristic polynomial of a matrix
#'
#' `char_poly()` gives the characteristic polynomial \eqn{\det(\lambda I - x)}{det(lambda I - x)} of
#' a square matrix of numbers or of symbols, with exact coefficients. Its roots are the eigenvalues.
#' [coef()][coef.gendet_formula] gives the coefficients as a vector.
#'
#' @section Doubles:
#' A double is read as [symdet()] reads it: as a decimal, if one of up to 15 digits gives that
#' double, and otherwise as its binary value. So `0.1` is 1/10 here, while `mdet(exact = TRUE)`
#' takes it for the binary fraction that R stores, which is slightly larger.
#'
#' @section Cost:
#' A matrix of numbers of order \eqn{n} is reduced to Hessenberg form modulo primes, at \eqn{n^3}
#' operations each. The primes are as many as Hadamard's bound on the coefficients needs, so the
#' result is proved, and long decimals take longer than small integers. Orders in the hundreds take
#' seconds. For symbols, see [symdet()].
#'
#' @param x A square matrix: of real numbers, in any of the forms in [gendet-input], or of symbols,
#'   as for [symdet()].
#' @param ... Must be empty.
#' @param symbol The name of the polynomial's variable. `x` must not use it.
#' @param simplify Whether to factor it, which shows the rational eigenvalues and all
#'   multiplicities.
#' @return A `gendet_formula`, as from [symdet()], or a [gendet_product] if `simplify`. `symbol` is
#'   its first unknown, so the terms come by its falling powers.
#' @examples
#' p <- char_poly(rbind(c(2, 1), c(1, 2)))
#' p
#' polyroot(coef(p))
#' char_poly(rbind(c(2, 1), c(1, 2)), simplify = TRUE)
#'
#' print(char_poly(cor(trees)), digits = 4)
#' char_poly(rbind(c("a", "b"), c("c", "d")), symbol = "t")
#' @concept characteristic polynomial
#' @concept eigenvalues
#' @concept charpoly
#' @export
char_poly <- function(x, ..., symbol = "lambda", simplify = FALSE) {
  if (...length() > 0) refuse_dots(...)
  call <- rlang::current_env()
  check_flag(simplify, "simplify")
  entries <- characteristic_entries(x, symbol, call)
  if (simplify) {
    return(simplify_entries("determinant", entries, FALSE, call, characteristic = TRUE))
  }
  expand_entries("determinant", entries, FALSE, call)
}

# The text of symbol I - x.
characteristic_entries <- function(x, symbol, call) {
  if (missing(x)) refuse_missing("x", call)
  check_symbol(symbol, call)
  if (length(dim(x)) != 2) x <- dense_numbers(x, "x", call)
  if (nrow(x) != ncol(x)) {
    refuse("shape", sprintf("`x` must be square, not %d x %d.", nrow(x), ncol(x)), call = call)
  }
  entries <- entries_as_text(x, call)
  entries[] <- each_distinct(c(entries), function(text) {
    if (!all(grepl(plain_number, text, perl = TRUE, useBytes = TRUE))) {
      check_free_name(entries, symbol, call)
    }
    negated(text)
  })
  diagonal <- sub("^-", " - ", sub("^([^-])", " + \\1", diag(entries)))
  diag(entries) <- sprintf("%s%s", name_as_code(symbol), replace(diagonal, diagonal == " + 0", ""))
  entries
}

# What is sure to parse, and holds no name.
plain_number <- "^(-?\\d+([.]\\d+)?(e[+-]\\d{1,3})?(/[1-9]\\d*)?|[(]-?\\d+(/[1-9]\\d*)?[)])$"

# It also refuses a bad entry, while that is still as the user wrote it.
check_free_name <- function(entries, symbol, call) {
  formula <- new_formula("determinant", dim(entries), FALSE, entries = entries)
  if (as_utf8(symbol) %in% signal_outcome(.Call(wrap__formula_variables, formula), call)) {
    refuse(
      "input", sprintf("`x` already uses the name %s.", quote_text(symbol)),
      "Give the polynomial's variable another with `symbol`.",
      call = call
    )
  }
}

negated <- function(text) {
  text <- sub("^[(](-?[0-9/]+)[)]$", "\\1", text, perl = TRUE)
  one_term <- grepl("^-?[^+-]+$", text, perl = TRUE) & !grepl("\u2212", text, fixed = TRUE)
  turned <- sub("^--", "", paste0("-", text))
  turned[!one_term] <- paste0("-(", text[!one_term], ")")
  replace(turned, text == "0", "0")
}

#' The coefficients of a polynomial formula
#'
#' `coef()` lists a formula's coefficients by rising power, from the constant term and with zeros
#' included, which is how [polyroot()] takes them. A formula in several unknowns is collected by the
#' powers of the one that you name.
#'
#' What is not polynomial, such as `sin(x)` or `1/x`, is an unknown of its own (see [symdet()]), and
#' so stays in the coefficients of the powers of `x`.
#'
#' @param object A formula from [char_poly()], [symdet()] or [symperm()].
#' @param unknown `NULL` for a formula in one unknown, or else an unknown as a string, such as
#'   `"lambda"` or `"v[1,2]"`.
#' @param ... Must be empty.
#' @param exact Whether to give exact numbers. Doubles are rounded, and come with a
#'   `gendet_warning_range` if one is outside their range.
#' @return A vector whose element `k + 1` is the coefficient of the power `k`. It holds doubles, or
#'   [gmp::bigq] numbers if `exact`. Given `unknown`, it holds strings of R code, which are exact.
#' @examples
#' p <- char_poly(rbind(c(0.5, 0.25), c(1, 3)))
#' coef(p)
#' coef(p, exact = TRUE)
#'
#' # The determinant, minus the trace, and 1
#' coef(char_poly(rbind(c("a", "b"), c("c", "d"))), "lambda")
#' @concept polynomial coefficients
#' @importFrom stats coef
#' @export
coef.gendet_formula <- function(object, unknown = NULL, ..., exact = FALSE) {
  if (...length() > 0) refuse_dots(...)
  check_formula(object, "object")
  check_flag(exact, "exact")
  if (!is.null(unknown)) {
    check_string(unknown, "unknown")
    unknown <- as_utf8(unknown)
  }
  found <- signal_outcome(.Call(wrap__formula_coefficients, object, unknown, exact))
  if (exact && is.null(unknown)) as.bigq(found) else found
}
