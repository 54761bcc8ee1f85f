# Matrices whose determinant is known or hard, and a check of the promise.

whole_matrix <- function(n, size = 100) matrix(as.numeric(sample(-size:size, n * n, TRUE)), n)

# L D U, for random unit triangles, in a random order. Its determinant is prod(diagonal).
with_determinant <- function(diagonal) {
  n <- length(diagonal)
  lower <- whole_matrix(n, 1) * lower.tri(diag(n)) + diag(n)
  upper <- whole_matrix(n, 1) * upper.tri(diag(n)) + diag(n)
  lines <- sample(n)
  (lower %*% (diagonal * upper))[lines, lines]
}

with_singular_values <- function(values) {
  rotation <- function() qr.Q(qr(gaussian(length(values))))
  rotation() %*% (values * rotation())
}

hard_determinants <- list(
  ill_conditioned = function(n) with_singular_values(10^seq(0, -runif(1, 4, 18), length.out = n)),
  rank_deficient = function(n) tcrossprod(gaussian(n, n - 1), gaussian(n, n - 1)),
  graded = function(n) gaussian(n) * outer(10^runif(n, -4, 4), 10^runif(n, -100, 100)),
  pivot_growth = function(n) cbind((diag(n) - lower.tri(diag(n)))[, -n], runif(n)),
  equicorrelated = function(n) 0.7 + diag(10^-runif(1, 2, 12), n),
  hilbert = function(n) 1 / (outer(1:n, 1:n, "+") - 1)
)

# The value of `code`, and the classes of its warnings.
with_warnings <- function(code) {
  classes <- character()
  value <- withCallingHandlers(code, warning = function(warning) {
    classes <<- c(classes, class(warning)[[1]])
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = classes)
}

tridiagonal <- function(n, middle, side) {
  Matrix::bandSparse(n, k = -1:1, diagonals = list(rep(side, n), rep(middle, n), rep(side, n)))
}
