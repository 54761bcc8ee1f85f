#' A formula as R code, or as a function
#'
#' `as.character()` and `as.expression()` give the whole sum as R code. Long sums are bracketed, so
#' that R can evaluate any number of terms. A fraction whose parts are too long for doubles is
#' written, still exactly, with decimal points that bring both into range. [stats::D()] and
#' [stats::deriv()] need plain names, which `indices = FALSE` gives.
#'
#' `as.function()` gives a function that is far faster than that code, and more accurate.
#'
#' * For the formula of an order or a guide, its argument is the matrix, or a batch of matrices as
#'   in [mdet()]. The formula of an order is the determinant or permanent itself, so the function
#'   takes only as long as [mdet()] or [permanent()] does.
#' * For the formula of a matrix of symbols, its arguments are the entries' variables, in the order
#'   in which they first appear. Variables with no index may be vectors of one length, and give a
#'   vector of values. Each value takes time in proportion to the number of terms.
#'
#' @section Accuracy:
#' The function sums the terms in doubles with a bound on the error, and again exactly if they
#' cancel too far. So for polynomial entries it is within a relative `sqrt(.Machine$double.eps)`,
#' and exact below \eqn{2^{53}}{2^53} on whole numbers.
#'
#' So it is for quotients such as `1/(x + y)`, which are made exact where their rounding, overflow
#' or underflow would matter. Functions such as `exp(t)` are computed by R, in doubles. Where their
#' errors could spoil the value, there is a `gendet_warning_accuracy`. On `bigz` or `bigq` arguments
#' the result is exact, unless an entry calls a function or has a fractional exponent. The R code
#' has only the accuracy of R's arithmetic.
#'
#' @param x A formula from [symdet()] or [symperm()].
#' @param ... Not used.
#' @param indices `FALSE` spells `v[1,2]` as `v_1_2`. It is an error if two unknowns would then
#'   share a name.
#' @return One string, an expression of length one, or a function.
#' @examples
#' f <- symdet(rbind(c("x", "1"), c("y", "2*y")))
#' as.character(f)
#' D(as.expression(f), "x")
#'
#' D(as.expression(symdet(3, symmetric = TRUE), indices = FALSE), "v_1_2")
#'
#' value <- as.function(f)
#' value(x = 1:3, y = 5)
#' value(x = gmp::as.bigq(1, 3), y = 5)
#'
#' as.function(symdet(3, symmetric = TRUE))(cor(trees))
#' @export
as.function.gendet_formula <- function(x, ...) {
  check_formula(x, "x")
  exact_count(x)
  if (is_of_cells(x)) {
    return(function_of(as_native(x$symbol), matrix_evaluator(x)))
  }
  symbols <- read_symbols(x)
  evaluate <- function(points) .Call(wrap__formula_at_points, x, points)
  function_of(symbols$variables, variables_evaluator(symbols, evaluate))
}

#' @rdname as.function.gendet_formula
#' @export
as.character.gendet_formula <- function(x, ..., indices = TRUE) {
  check_formula(x, "x")
  check_flag(indices, "indices")
  signal_outcome(.Call(wrap__formula_code, x, indices))
}

#' @rdname as.function.gendet_formula
#' @export
as.expression.gendet_formula <- function(x, ..., indices = TRUE) {
  check_formula(x, "x")
  check_flag(indices, "indices")
  sums <- signal_outcome(.Call(wrap__formula_partial_sums, x, indices, parse_sum))
  add_up <- function(parts) {
    Reduce(function(sum, part) call("+", sum, part), lapply(parts, function(it) call("(", it)))
  }
  while (length(sums) > 1) sums <- lapply(in_groups(sums, 100), add_up)
  as.expression(unname(sums))
}

# R's parser stops at a number of about 8,000 digits. It reads any past 309 as Inf.
parse_sum <- function(sum) {
  if (nchar(sum, "bytes") > 8000) {
    long_number <- "`(?:[^`\\\\]|\\\\.)*`(*SKIP)(*FAIL)|(?<![\\w.])[0-9]{8000,}+"
    sum <- gsub(long_number, "Inf", sum, perl = TRUE)
  }
  parse_code(sum)[[1]]
}

# R passes over arguments when it looks for a function, so none can hide `formula_value`.
function_of <- function(variables, evaluator) {
  arguments <- rlang::rep_named(variables, list(rlang::missing_arg()))
  body <- as.call(c(quote(formula_value), lapply(variables, as.name)))
  as.function(c(arguments, body), list2env(list(formula_value = evaluator), parent = baseenv()))
}

matrix_evaluator <- function(formula) {
  force(formula)
  function(x) {
    call <- caller_env()
    numbers <- as_batch(x, formula$symbol, call)
    values <- .Call(wrap__formula_at_matrices, formula, numbers, formula$symbol)
    with_batch_names(signal_outcome(values, call), x)
  }
}

# `evaluate` calls Rust on the points, and `finish` shapes what comes back.
variables_evaluator <- function(symbols, evaluate, finish = identity) {
  force(symbols)
  force(evaluate)
  force(finish)
  function(...) {
    call <- caller_env()
    finish(signal_outcome(evaluate(points_of(symbols, list(...), call)), call))
  }
}
