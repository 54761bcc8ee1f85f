# Matrices of a given order on which a permanent in doubles goes wrong.
hard_families <- list(
  graded = function(n) gaussian(n) * outer(10^runif(n, -9, 9), 10^runif(n, -9, 9)),
  triangular = function(n) ifelse(upper.tri(diag(n), TRUE), 1.1, 10^runif(n^2, -20, -5)),
  log_normal = function(n) exp(9 * gaussian(n)),
  sparse = function(n) gaussian(n) * (runif(n^2) < 0.2 | diag(n)),
  unitary = function(n) qr.Q(qr(complex_gaussian(n))),
  repeated = function(n) complex_gaussian(n)[sample(5, n, TRUE), ]
)
