# What a simplified formula is. Users save these, so the fields are a stored format: see
# docs/stored-formats.md before changing them.

product_version <- 1L

# What Rust reads of a matrix of symbols.
symbolic_matrix <- function(entries, kind = "determinant", symmetric = FALSE) {
  list(kind = kind, dim = dim(entries), symmetric = isTRUE(symmetric), entries = entries)
}

# A `characteristic` polynomial keeps its variable first, and goes by its falling powers.
simplify_entries <- function(kind, entries, symmetric, call, characteristic = FALSE) {
  matrix <- symbolic_matrix(entries, kind, symmetric)
  found <- signal_outcome(.Call(wrap__product_simplify, matrix, characteristic), call)
  fields <- c(version = product_version, matrix, found[c("constant", "factors", "powers")])
  structure(fields, class = "gendet_product")
}

# The text of an order's matrix, or of a matrix of symbols. The result will hold the formula of an
# order `copies(order)` times.
entries_to_simplify <- function(kind, x, symmetric, symbol, call, copies = function(order) 1) {
  if (length(dim(x)) == 2) {
    check_symbolic_shape(kind, x, symmetric, call)
    return(entries_as_text(x, call))
  }
  if (!is.numeric(x) || length(x) != 1) {
    refuse_value(x, "x", "an order (one whole number) or a matrix of symbols", call)
  }
  terms <- as.double(exact_count(formula_of_order(kind, x, symmetric, symbol, call), call))
  digits <- min(floor(log10(terms)), 308)
  size <- if (terms < 1e15) counted(terms, "term") else sprintf("over 1e%.0f terms", digits)
  what <- sprintf("The %s of order %.0f has %s, and the result", kind, x, size)
  signal_outcome(.Call(wrap__admit_work, what, 0, copies(x) * terms * (36 + 24 * x)), call)
  symbol_matrix(x, if (symmetric) "symmetric" else "general", symbol = symbol)
}

is_product <- function(x) inherits(x, "gendet_product")

# Rust checks the other fields, each time that it reads them.
check_product <- function(x, arg = "x", call = caller_env()) {
  if (!is.list(x)) refuse_value(x, arg, "a formula from `symdet()` or `symperm()`", call)
  if (!identical(x[["version"]], product_version) || !is.null(x[["sizes"]])) {
    refuse_unknown_format(arg, call)
  }
}

refuse_product <- function(arg, call = caller_env()) {
  refuse(
    "input", sprintf("`%s` is a product of factors, and this needs a sum of terms.", arg),
    "Make the formula with `simplify = FALSE`.", "`as.data.frame()` lists the product's factors.",
    call = call
  )
}

#' Factored formulas, in lowest terms
#'
#' With `simplify = TRUE`, [symdet()], [symperm()] and [char_poly()] factor their result and cancel
#' its fractions, as a textbook would: `(1 - rho)^4 * (1 + 4*rho)` in place of five terms. The
#' result is a `gendet_product`: a rational constant times integer powers of polynomials. Negative
#' powers make up the denominator.
#'
#' @section What is simplified:
#' The factors have integer coefficients, are square-free, and have no common divisor. These are
#' always split off:
#'
#' * single unknowns, such as `x` or `sin(t)`;
#' * a factor that lacks one of the unknowns, which is all that the Vandermonde and Cauchy
#'   determinants need;
#' * repeated factors;
#' * the rational roots of a factor in one unknown, and so the rational eigenvalues.
#'
#' Linear factors in several unknowns are looked for too, such as `a + b + c` in a
#' circulant determinant. But this is not a complete factorisation: `(x^2 + 1) * (x^2 + 2)` may come
#' back multiplied out.
#'
#' `sqrt(a)^2` is `a`, and `sin(t)^2 + cos(t)^2` is 1, where using that shortens the result. The
#' root of a square number is that number, and `a^1.5` is `sqrt(a)^3`. No other identity is used, so
#' `exp(a) * exp(-a)` stays. The result equals the determinant wherever the entries are defined, and
#' may have a value elsewhere too: `x/x` is 1. An entry that divides by zero for all values is a
#' `gendet_error_input`.
#'
#' Terms come by falling powers (`lambda - 2`). If every constant term is 1 or -1, they come by
#' rising powers (`1 - rho`), unless the entries put their own constants last.
#'
#' @section Cost:
#' Denominators are cleared, and the factors that a row or column shares are taken out, before
#' anything is expanded. Where the minors are themselves products of short factors, as in Cauchy,
#' Vandermonde and AR(1) matrices, elimination finds them in about \eqn{p^3} steps. Otherwise the
#' cost is that of [symdet()], and then of a few greatest common divisors. An order stands for its
#' [symbol_matrix()], so all its terms are held, and a large one is refused.
#'
#' @section Methods:
#' A product can be [printed and typeset][print.gendet_product],
#' [turned into code or a function][as.function.gendet_product], checked by [confirm_formula()], and
#' kept by [saveRDS()]. It has no list of terms, so [coef()], [summary()], [n_terms()] and
#' [write_formula()] need `simplify = FALSE`.
#'
#' @param x,object A result of `simplify = TRUE`.
#' @param row.names `NULL`, or names for the rows.
#' @param optional,... Not used.
#' @return `as.data.frame()` has the columns `factor`, which is R code, and `power`. Its first row
#'   is the constant, with power 1.
#' @references
#' Yun, D. Y. Y. (1976). On square-free decomposition algorithms. *SYMSAC '76*, 26--35.
#'
#' Zippel, R. (1979). Probabilistic algorithms for sparse polynomials. *EUROSAM '79*, 216--226.
#' @seealso [syminv()] for the inverse.
#' @examples
#' symdet(symbol_matrix(5, "exchangeable", symbol = "rho"), simplify = TRUE)
#' symdet(symbol_matrix(4, "vandermonde", symbol = "x"), simplify = TRUE)
#'
#' # The Jacobian of polar coordinates
#' symdet(rbind(c("cos(t)", "-r*sin(t)"), c("sin(t)", "r*cos(t)")), simplify = TRUE)
#'
#' # Eigenvalues and their multiplicities
#' as.data.frame(char_poly(matrix(1, 4, 4) + diag(4), simplify = TRUE))
#' @concept factorise
#' @concept factorize
#' @concept simplify
#' @concept rational function
#' @concept Jacobian
#' @name gendet_product
#' @export
as.data.frame.gendet_product <- function(x, row.names = NULL, optional = FALSE, ...) {
  check_product(x)
  code <- signal_outcome(.Call(wrap__product_factors, x))
  factors <- list2DF(list(factor = code, power = c(1L, x$powers)))
  if (!is.null(row.names)) row.names(factors) <- row.names
  factors
}

#' @rdname gendet_product
#' @export
summary.gendet_product <- function(object, ...) refuse_product("object")

#' @rdname gendet_product
#' @export
coef.gendet_product <- function(object, ...) refuse_product("object")

#' @rdname gendet_product
#' @export
head.gendet_product <- function(x, ...) refuse_product("x")

#' @rdname gendet_product
#' @export
tail.gendet_product <- function(x, ...) refuse_product("x")

#' @rdname gendet_product
#' @export
plot.gendet_product <- function(x, ...) refuse_product("x")
