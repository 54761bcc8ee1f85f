# The work around Glynn's kernel, counted in unchecked floating passes over the same matrix.

in_passes <- function(work, ours, x, agree, at_most = NA, runs = 5) {
  pass <- time_r(permanent(x, method = "glynn"), threads = 1, runs = runs)
  figure(work, ours$seconds / pass$seconds, "passes", agree(pass$value), at_most)
}
zero_one <- function(n) matrix(rbinom(n^2, 1, 0.5), n)

real <- matrix(rnorm(24^2), 24)
for (kind in c("real", "complex")) {
  x <- if (kind == "real") real else real + 1i * rnorm(24^2)
  ours <- time_r(permanent_minors(x), threads = 1)
  agree <- function(value) close_to(rowSums(x * ours$value), value, 1e-6)
  in_passes(paste("all minors, order 24,", kind), ours, x, agree, 12)
}
x <- matrix(runif(24^2), 24)
ours <- time_r(pair_probabilities(x), threads = 1)
agree <- function(value) close_to(ours$value[1, 1], x[1, 1] * permanent(x[-1, -1]) / value, 1e-6)
in_passes("pair probabilities, order 24", ours, x, agree)

exact <- list(
  "exact, 0/1, order 24" = list(x = zero_one(24), at_most = 2),
  "exact, entries within 100, order 22" = list(
    x = matrix(sample(-100:100, 22^2, TRUE), 22), at_most = 6
  )
)
for (name in names(exact)) {
  x <- exact[[name]]$x
  ours <- time_r(permanent(x, exact = TRUE), threads = 1)
  agree <- function(value) close_to(as.double(ours$value), value)
  in_passes(name, ours, x, agree, exact[[name]]$at_most)
}

x <- zero_one(32)
ours <- time_r(permanent(x), threads = 1, runs = 2, budget = 10)
agree <- function(value) close_to(ours$value, value)
in_passes("a double from 0/1, order 32", ours, x, agree, 1.3, runs = 2)

band <- function(n, width) (abs(outer(1:n, 1:n, "-")) <= width) * runif(n^2)
structured <- list("a band of 7, order 1000" = band(1000, 3), "10 x 300" = matrix(runif(3000), 10))
for (name in names(structured)) {
  x <- structured[[name]]
  ours <- time_r(pair_probabilities(x), threads = 1)
  size <- function(x) permanent(x, log = TRUE)$modulus
  agree <- close_to(ours$value[2, 3], x[2, 3] * exp(size(x[-2, -3]) - size(x)))
  figure(paste("pair probabilities,", name), ours$seconds, "s", agree)
}
x <- band(300, 2)
ours <- time_r(permanent_minors(x), threads = 1)
agree <- close_to(ours$value[20, 200], permanent(x[-20, -200]))
figure("all minors, a band of 5, order 300", ours$seconds, "s", agree)

# The fixed cost of a call. A loop of its own keeps the harness's calls out of the time.
looped <- function(f, x, count = 20000) {
  timing <- time_r(for (i in seq_len(count)) f(x), runs = 10)
  list(value = f(x), seconds = timing$seconds / count)
}
x <- matrix(rnorm(16), 4)
base <- looped(det, x)
ours <- looped(mdet, x)
race("one determinant of order 4", ours, "det()", base, close_to(ours$value, base$value), 1)
z <- matrix(complex(real = rnorm(64), imaginary = rnorm(64)), 8)
ours <- looped(permanent, z)
agree <- close_to(ours$value, permanent(z, method = "minors"))
race("one complex permanent of order 8", ours, "det() at order 4", base, agree, 1 / 1.2)

z <- matrix(complex(real = rnorm(500^2), imaginary = rnorm(500^2)), 500)
ours <- time_r(inner_product(z, z, "+", "*"))
theirs <- time_r(z %*% z)
agree <- max(Mod(ours$value - theirs$value)) < 1e-10
race("complex `+ *` inner product, order 500", ours, "%*%", theirs, agree, 1 / 3)
