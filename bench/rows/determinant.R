# Determinants: exact ones against FLINT, and doubles against R's own LAPACK.

drawn_from <- function(values, n) matrix(as.numeric(sample(values, n * n, TRUE)), n)

# The peer gets as many threads as gendet does.
race_flint <- function(work, x, threads = 2, target = NA) {
  input <- if (is.character(x)) gmp::as.bigz(x) else x
  ours <- time_r(mdet(input, exact = TRUE), threads = threads, budget = 2)
  theirs <- time_python("determinant_peers.py", "flint", x, threads)
  work <- sprintf("exact, order %d, %s, %s", nrow(x), work, c("1 thread", "2 threads")[[threads]])
  race(work, ours, "python-flint", theirs, as.character(ours$value) == theirs$value, target)
}

for (n in c(200, 500, 1000)) {
  x <- drawn_from(-100:100, n)
  race_flint("entries within 100", x, target = 2)
  race_flint("entries within 100", x, threads = 1)
}
race_flint("0/1 entries", drawn_from(0:1, 500))

x <- drawn_from(-100:100, 500)
x[500, ] <- x[1, ] - x[2, ]
race_flint("singular", x)

lower <- upper <- drawn_from(-1:1, 300)
lower[upper.tri(lower)] <- upper[lower.tri(upper)] <- 0
diag(lower) <- diag(upper) <- 1
race_flint("unimodular", lower %*% upper)
race_flint("the complete graph's Laplacian", diag(301, 300) - 1)

limbs <- replicate(10, gmp::as.bigz(drawn_from(0:(2^20 - 1), 100)), simplify = FALSE)
long <- Reduce(function(high, low) high * 2^20 + low, limbs) - gmp::as.bigz(2)^199
race_flint("200-bit entries", matrix(as.character(long), 100))

# The error estimate is on. Each side has two threads to use.
for (n in c(100, 2000)) {
  x <- matrix(rnorm(n * n), n)
  ours <- time_r(mdet(x, log = TRUE), threads = 2)
  theirs <- time_r(determinant(x))
  agree <- close_to(unlist(ours$value), unlist(theirs$value), 1e-10)
  work <- sprintf("doubles, order %d, `log = TRUE`", n)
  race(work, ours, "`determinant()`", theirs, agree, 1 / 1.5)
}

x <- matrix(rnorm(1e6), 1000) / 27
x <- x - t(x)
ours <- time_r(pfaffian(x), threads = 1)
theirs <- time_python("determinant_peers.py", "pfapack", x)
agree <- close_to(ours$value, as.numeric(theirs$value))
race("Pfaffian, order 1000, 1 thread", ours, "pfapack", theirs, agree, 1 / 1.5)

x <- matrix(rnorm(16), 4)
ours <- time_r(mdet(x))
theirs <- time_r(det(x))
race("doubles, order 4", ours, "`det()`", theirs, close_to(ours$value, theirs$value), 1 / 3)

x <- array(rnorm(9e5), c(3, 3, 1e5))
ours <- time_r(mdet(x), threads = 2)
theirs <- time_r(apply(x, 3, det), runs = 3)
race("100,000 of order 3", ours, "`apply()`", theirs, close_to(ours$value, theirs$value), 100)

x <- matrix(rnorm(500^2), 500) / 13
ours <- time_r(adjugate(x), threads = 2)
theirs <- time_r(det(x) * solve(x))
agree <- max(abs(ours$value - theirs$value)) <= 1e-8 * max(abs(theirs$value))
race("adjugate, order 500", ours, "`det() * solve()`", theirs, agree)

# With the input itself, five more copies make six.
for (exact in c(FALSE, TRUE)) {
  work <- if (exact) function(x) mdet(x, exact = TRUE) else function(x) mdet(x, log = TRUE)
  whole <- function() matrix(as.numeric(sample(-100:100, 4e6, TRUE)), 2000)
  added <- added_megabytes(work, if (exact) whole else function() matrix(rnorm(4e6), 2000))
  name <- sprintf("memory added, %s, order 2000 (32 MB)", if (exact) "exact" else "doubles")
  figure(name, added, "MB", at_most = 160)
}
