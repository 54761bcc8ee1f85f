#' Check a formula against the determinant itself
#'
#' Evaluates the formula's own terms, one by one, and compares their sum with [mdet()] of the
#' matrix, or with [permanent()] for a permanent's formula. Both are computed exactly, so they
#' either are equal or are not. The product of the eigenvalues is shown too, as a check in floating
#' point that shares no code with either.
#'
#' By default the unknowns take different primes, in a random order and with random signs. No two
#' products of them are equal, so a term with a wrong factor or a wrong coefficient always changes
#' the sum. Values of your own can hide one, as a zero would. The time follows the number of terms.
#'
#' A [simplified formula][gendet_product] is checked at random fractions between 0 and 1, with each
#' sine and its cosine on the unit circle. Its square roots are taken to 256 and to 512 bits, and
#' the two sides then agree if their difference vanishes with the precision.
#'
#' @param formula A formula from [symdet()] or [symperm()].
#' @param x `NULL` for random values. For the formula of an order or a guide, a matrix. For that of
#'   a matrix of symbols, a list or vector that names each variable; if there is only one variable,
#'   its value will do.
#' @return Prints the result, and returns it invisibly as a list:
#'
#' * `by_formula`, `by_det`: the two values, as doubles, or exact if `x` is;
#' * `by_eigen`: the product of the eigenvalues, or `NA` for a permanent;
#' * `agrees`: whether the first two are exactly equal.
#' @examples
#' confirm_formula(symdet(4, symmetric = TRUE))
#' confirm_formula(symdet(3, symmetric = TRUE), cov(trees))
#' confirm_formula(symdet(symbol_matrix(3, "vandermonde")), list(v = c(1, 2, 5)))
#'
#' # One wrong term
#' guide <- detguide(4)
#' guide$plus[[2]] <- guide$plus[[3]]
#' confirm_formula(symdet(guide))
#' @export
confirm_formula <- function(formula, x = NULL) {
  if (missing(formula) || !is_product(formula)) {
    check_formula(formula)
    return(confirm_at(formula, x))
  }
  report_confirmation(formula, confirm_product(formula, x, rlang::current_env()))
}

confirm_at <- function(formula, x, call = caller_env()) {
  exact_count(formula, call)
  point <- (if (is_of_cells(formula)) cells_point else named_point)(formula, x, call)
  found <- signal_outcome(.Call(wrap__formula_confirm, formula, point), call)
  report_confirmation(formula, rounded_like(found, point))
}

rounded_like <- function(found, point) {
  if (isTRUE(attr(point, "from_doubles"))) {
    found[c("by_formula", "by_det")] <- lapply(found[c("by_formula", "by_det")], inexact)
  }
  found
}

report_confirmation <- function(formula, found) {
  force(found)
  by_eigen <- NA_real_
  if (formula$kind == "determinant") by_eigen <- eigen_product(found$matrix, formula$dim[[1]])
  result <- structure(
    list(
      by_formula = found$by_formula, by_det = found$by_det, by_eigen = by_eigen,
      agrees = found$agrees
    ),
    kind = formula$kind, class = "gendet_confirmation"
  )
  print(result)
}

cells_point <- function(formula, x, call) {
  if (!is.null(x)) {
    return(as_numbers(x, "x", call))
  }
  x <- matrix(random_primes(prod(formula$dim)), formula$dim[[1]])
  if (formula$symmetric) x[lower.tri(x)] <- t(x)[lower.tri(x)]
  x
}

named_point <- function(formula, x, call) {
  symbols <- read_symbols(formula, call)
  if (is.null(x)) matrix(random_primes(length(symbols$unknowns))) else given_point(symbols, x, call)
}

given_point <- function(symbols, x, call) {
  variables <- symbols$variables
  if (!is.null(names(x))) names(x) <- as_native(names(x))
  if (length(variables) == 1 && !variables %in% names(x)) x <- stats::setNames(list(x), variables)
  absent <- setdiff(variables, names(x))
  if (length(absent) > 0) {
    refuse(
      "input", sprintf("`x` must give a value for `%s`.", absent[[1]]),
      "It should be a list or vector that names each variable of the entries.",
      call = call
    )
  }
  points <- points_of(symbols, as.list(x)[variables], call)
  if (ncol(points$symbols) != 1) {
    refuse("shape", "`x` must give each unknown just one value.", call = call)
  }
  # Rounding an unknown such as 1/x would give the determinant of another matrix.
  found <- signal_outcome(.Call(wrap__point_unknowns, points), call)
  point <- if (length(found$values) == 0) numeric() else found$values
  dim(point) <- c(length(point), 1)
  structure(point, from_doubles = !found$exact)
}

random_primes <- function(count) {
  # The nth prime is below n (log n + log log n).
  pool <- count + 10
  is_prime <- c(FALSE, rep(TRUE, pool * (log(pool) + log(log(pool)))))
  for (divisor in seq_len(sqrt(length(is_prime)))) {
    if (is_prime[[divisor]]) is_prime[seq.int(divisor^2, length(is_prime), divisor)] <- FALSE
  }
  which(is_prime)[sample.int(pool, count)] * sample(c(-1, 1), count, replace = TRUE)
}

eigen_product <- function(entries, order) {
  real <- all(Im(entries) == 0)
  if (order == 0 || !all(is.finite(entries))) {
    return(if (order == 0) 1 else NA_real_)
  }
  x <- matrix(if (real) Re(entries) else entries, order)
  product <- prod(eigen(x, symmetric = identical(x, Conj(t(x))), only.values = TRUE)$values)
  if (real) Re(product) else product
}

#' @rdname confirm_formula
#' @param ... Not used.
#' @export
print.gendet_confirmation <- function(x, ...) {
  shown <- function(value) if (is_gmp(value)) as.character(value) else format(value, digits = 15)
  kind <- attr(x, "kind")
  others <- if (kind == "permanent") "permanent()" else c("mdet()", "the eigenvalues")
  rows <- c("the formula's terms", others)
  values <- vapply(x[seq_along(rows)], shown, "")
  verdict <- if (x$agrees) "agrees exactly with" else "DOES NOT AGREE with"
  writeLines(paste("By", format(rows), "", values))
  writeLines(sprintf("The formula %s the %s.", verdict, kind))
  invisible(x)
}
