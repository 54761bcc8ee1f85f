#' A factored formula as R code, or as a function
#'
#' `as.character()` and `as.expression()` give a [simplified formula][gendet_product] as R code, and
#' `as.function()` gives a function that evaluates it accurately.
#'
#' The function's arguments are the variables of the matrix's entries, in the order in which they
#' first appear. One that has cancelled need not be given. Variables with no index may be vectors of
#' one length. Each factor is evaluated as in [as.function()][as.function.gendet_formula], and no
#' partial product overflows, so the value is within a relative `sqrt(.Machine$double.eps)`, or
#' comes with a warning. On `bigz` or `bigq` arguments it is exact. Where the denominator is zero,
#' doubles give `NaN` and a `gendet_warning_range`, and exact arguments a `gendet_error_input`.
#'
#' If an integer in the code would overflow a double, each factor is divided by its first
#' coefficient, so that R can still evaluate it.
#'
#' @param x A result of `simplify = TRUE`.
#' @param ... Not used.
#' @param indices `FALSE` spells `v[1,2]` as `v_1_2`, which [stats::D()] can differentiate by.
#' @return One string, an expression of length one, or a function.
#' @examples
#' f <- symdet(symbol_matrix(5, "exchangeable", symbol = "rho"), simplify = TRUE)
#' as.character(f)
#' D(as.expression(f), "rho")
#' as.function(f)(rho = c(0.1, 0.5))
#' as.function(f)(rho = gmp::as.bigq(1, 3))
#' @export
as.function.gendet_product <- function(x, ...) {
  check_product(x)
  products_function(x, product_symbols(x))
}

#' @rdname as.function.gendet_product
#' @export
as.character.gendet_product <- function(x, ..., indices = TRUE) product_code(x, indices)

#' @rdname as.function.gendet_product
#' @export
as.expression.gendet_product <- function(x, ..., indices = TRUE) {
  code <- product_code(x, indices)
  signal_outcome(.Call(wrap__admit_work, "This expression", 0, 50 * nchar(code, "bytes")))
  as.expression(parse_code(code))
}

product_code <- function(x, indices, call = caller_env()) {
  check_product(x, call = call)
  check_flag(indices, "indices", call)
  signal_outcome(.Call(wrap__product_code, x, indices), call)
}

# `first` are variables that should come first.
product_symbols <- function(products, of_matrix = FALSE, first = NULL, call = caller_env()) {
  symbols <- signal_outcome(.Call(wrap__product_symbols, products, of_matrix), call)
  symbols$variables <- union(first, symbols$variables)
  parse_symbols(symbols)
}

# `finish` is given the values of all the products at each point in turn.
products_function <- function(products, symbols, finish = identity) {
  force(products)
  evaluate <- function(points) .Call(wrap__product_values, products, points)
  value <- function_of(symbols$variables, variables_evaluator(symbols, evaluate, finish))
  cancelled <- setdiff(symbols$variables, as_native(symbols$needed))
  if (length(cancelled) > 0) formals(value)[cancelled] <- list(0)
  value
}

# Both sides' values, whether they agree, and the matrix.
confirm_product <- function(product, x, call) {
  check_product(product, "formula", call)
  symbols <- product_symbols(product, of_matrix = TRUE, call = call)
  count <- length(symbols$unknowns)
  for (attempt in seq_len(if (is.null(x)) 20 else 1)) {
    point <- if (is.null(x)) random_fractions(count, attempt) else given_point(symbols, x, call)
    found <- signal_outcome(.Call(wrap__product_confirm, product, point), call)
    if (!is.null(found)) {
      return(rounded_like(found, point))
    }
  }
  refuse("input", "These values make an entry or the formula divide by zero.", call = call)
}

# Between 0 and 1, where correlations lie, and seldom the zero of a factor.
random_fractions <- function(count, attempt) {
  primes <- abs(random_primes(count + 100 * attempt))
  matrix(primes[seq_len(count)] / 2^ceiling(log2(max(primes))))
}
