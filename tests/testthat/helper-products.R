simplified <- function(x, ...) symdet(x, ..., simplify = TRUE)

# The powers of the factors, without the constant's.
powers_of <- function(product) sort(as.data.frame(product)$power[-1])

# R code, or a matrix of it, evaluated by R itself.
evaluated <- function(.code, ...) {
  one <- function(text) as.double(eval(str2lang(text), list(...), baseenv()))
  structure(vapply(unclass(.code), one, 0, USE.NAMES = FALSE), dim = dim(.code))
}

# The same in exact arithmetic. The code has whole numbers and whole powers only.
exactly_evaluated <- function(code, point) {
  lift <- function(operator) function(a, b) operator(gmp::as.bigq(a), b)
  arithmetic <- list(`/` = lift(`/`), `*` = lift(`*`), `^` = lift(`^`))
  one <- function(text) as.character(eval(str2lang(text), c(point, arithmetic), baseenv()))
  structure(vapply(unclass(code), one, "", USE.NAMES = FALSE), dim = dim(code))
}

less_lambda <- function(a) {
  x <- matrix(as.character(a), nrow(a))
  diag(x) <- paste(diag(x), "- lambda")
  x
}

cauchy_symbols <- function(p) outer(seq_len(p), seq_len(p), sprintf, fmt = "1/(x%d + y%d)")

# Quotients of small polynomials in x, y and z, with a few zeros.
random_fractions_matrix <- function(rows, cols = rows) {
  polynomial <- function() {
    monomials <- sample(c("1", "x", "y", "z", "x^2", "x*y"), sample(2, 1))
    paste0(sample(c(-3:-1, 1:3), length(monomials)), "*", monomials, collapse = " + ")
  }
  entry <- function() {
    switch(sample(4, 1, prob = c(1, 2, 2, 3)),
      "0",
      as.character(sample(9, 1)),
      sprintf("(%s)/(%s)", polynomial(), polynomial()),
      polynomial()
    )
  }
  matrix(replicate(rows * cols, entry()), rows)
}

rational_point <- function() {
  list(x = gmp::as.bigq(101, 7), y = gmp::as.bigq(-103, 11), z = gmp::as.bigq(107, 13))
}

# Calls a function with those of the values that it takes.
at_point <- function(f, point) do.call(f, point[names(formals(f))])
