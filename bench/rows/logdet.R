# Log-determinants of covariances and sparse precisions, with the error check on.

library(Matrix, exclude = "det")

grid_graph <- function(sides) {
  path <- function(n) bandSparse(n, k = c(-1, 1)) * 1
  join <- function(a, b) kronecker(a, Diagonal(nrow(b))) + kronecker(Diagonal(nrow(a)), b)
  Reduce(join, lapply(sides, path))
}
grid_eigenvalues <- function(sides) {
  path <- function(n) 2 * cos(seq_len(n) * pi / (n + 1))
  Reduce(function(a, b) c(outer(a, b, "+")), lapply(sides, path))
}
undirected <- function(from, to, n) {
  sparseMatrix(c(from, to), c(to, from), dims = c(n, n)) * 1
}
nearest_neighbours <- function(n, k) {
  points <- matrix(runif(2 * n), 2)
  nearest <- function(i) {
    near <- which(abs(points[1, ] - points[1, i]) < 0.05)
    near[order(colSums((points[, near] - points[, i])^2))[1 + seq_len(k)]]
  }
  undirected(rep(seq_len(n), each = k), c(vapply(seq_len(n), nearest, integer(k))), n)
}
# A conditional autoregression's precision, and a spatial lag. Some regions have no neighbour.
precision <- function(w) forceSymmetric(Diagonal(x = pmax(rowSums(w), 1)) - 0.9 * w)
spatial_lag <- function(w) Diagonal(nrow(w)) - 0.9 * Diagonal(x = 1 / rowSums(w)) %*% w

# Matrix keeps a factorisation inside its argument, so each run gets a copy with none.
with_matrix <- function(x) {
  x@factors <- list()
  c(determinant(x)$modulus)
}

race_sparse <- function(work, x, target) {
  force(x)
  ours <- time_r(mdet(x, log = TRUE)$modulus, threads = 1)
  peers <- list(Matrix = time_r(with_matrix(x)))
  if (is(x, "symmetricMatrix")) {
    converted <- spam::as.spam.dgCMatrix(as(x, "generalMatrix"))
    peers$spam <- time_r(c(suppressWarnings(spam::determinant.spam(converted))$modulus))
  }
  best <- which.min(vapply(peers, `[[`, 1, "seconds"))
  agree <- close_to(ours$value, peers[[best]]$value, 1e-9)
  race(paste0(work, ", 1 thread"), ours, names(best), peers[[best]], agree, target)
}

grid <- grid_graph(c(250, 250))
race_sparse("a 250 x 250 grid", precision(grid), 1 / 1.5)
data(wrld_1deg, package = "Matrix", envir = environment())
race_sparse("`wrld_1deg`", forceSymmetric(Diagonal(15260) - 0.9 * wrld_1deg), 1 / 1.5)
race_sparse("5 nearest neighbours of 20,000", precision(nearest_neighbours(2e4, 5)), 1 / 1.5)
tree <- undirected(2:5e4, ceiling(runif(5e4 - 1) * 1:(5e4 - 1)), 5e4)
race_sparse("a random tree of 50,000", precision(tree), 1 / 3)
groups <- sparseMatrix(1:9e4, rep(1:3e4, each = 3), x = 1)
arrow <- crossprod(cbind(1, groups)) + Diagonal(x = c(0, rep(0.5, 3e4)))
race_sparse("an intercept and 30,000 random effects", forceSymmetric(arrow), 1 / 3)
race_sparse("a spatial lag on the grid", spatial_lag(grid), 1)

points <- runif(2000, 0, 10)
covariances <- list(
  "a sample covariance" = crossprod(matrix(rnorm(5e6), 2500)) / 2500,
  "a Gaussian kernel plus 1e-6 I" = exp(-0.5 * outer(points, points, "-")^2) + diag(1e-6, 2000)
)
for (name in names(covariances)) {
  x <- covariances[[name]]
  ours <- time_r(mdet(x, log = TRUE)$modulus, threads = 2)
  theirs <- time_r(2 * sum(log(base::diag(base::chol(x)))))
  agree <- close_to(ours$value, theirs$value, 1e-9)
  race(paste0(name, ", dense, order 2000"), ours, "`chol()`", theirs, agree, 1.2)
}

for (sides in list(c(1000, 1000), c(40, 40, 40))) {
  weight <- 0.48 / length(sides)
  x <- forceSymmetric(Diagonal(prod(sides)) - weight * grid_graph(sides))
  ours <- time_r(mdet(x, log = TRUE)$modulus, runs = 2, threads = 2)
  agree <- close_to(ours$value, sum(log1p(-weight * grid_eigenvalues(sides))), 1e-10)
  work <- sprintf("a %s grid", paste(sides, collapse = " x "))
  figure(work, ours$seconds, "s", agree)
  added <- added_megabytes(function(x) mdet(x, log = TRUE), function() x)
  figure(paste("memory added,", work), added, "MB", at_most = 2000)
}

# By the matrix-tree theorem, this is also the product of the Laplacian's other eigenvalues over n.
grid <- grid_graph(c(100, 100))
laplacian <- (Diagonal(x = rowSums(grid)) - grid)[-1, -1]
ours <- time_r(mdet(laplacian, exact = TRUE), runs = 1, threads = 2)
path <- 2 - 2 * cos(0:99 * pi / 100)
agree <- close_to(log(ours$value), sum(log(outer(path, path, "+")[-1])) - log(1e4), 1e-12)
figure("the exact count of a 100 x 100 grid's spanning trees", ours$seconds, "s", agree)

detach("package:Matrix")
