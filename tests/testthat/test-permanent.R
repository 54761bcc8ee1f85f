# The sum over every choice of rows, for a square or tall matrix.
literally <- function(x) {
  if (ncol(x) == 0) {
    return(1)
  }
  sum(sapply(seq_len(nrow(x)), function(i) x[i, 1] * literally(x[-i, -1, drop = FALSE])))
}

rounded_exact <- function(x) {
  exact <- permanent(x, exact = TRUE)
  if (is.list(exact)) as.double(exact$re) + 1i * as.double(exact$im) else as.double(exact)
}

test_that("published values come out", {
  expect_identical(permanent(magic), 900)
  # OEIS A000166, A000179, A004003, A085244, and A101811 over A101812.
  expect_identical(sapply(5:7, function(n) permanent(1 - diag(n))), c(44, 265, 1854))
  expect_digits(permanent(1 - diag(22), exact = TRUE), "413496759611120779881")
  seatings <- outer(1:20, 1:20, function(i, j) (j - i) %% 20 > 1)
  expect_digits(permanent(seatings, exact = TRUE), "312400218671253762")
  expect_identical(permanent(board(8)), 12988816)
  expect_digits(permanent(board(12), exact = TRUE), "53060477521960000")
  divisors <- outer(1:18, 1:18, function(i, j) as.integer(gmp::gcd.bigz(i, j)))
  expect_digits(permanent(divisors, exact = TRUE), "4051971981329937580032")
  expect_digits(permanent(hilbert(6)), "5850859031888599/186313420339200000")
})

test_that("every method meets the definition on every shape", {
  withr::local_seed(1)
  shapes <- list(c(1, 1), c(2, 2), c(6, 6), c(6, 4), c(5, 1), c(20, 2))
  for (shape in shapes) {
    for (x in list(gaussian(shape[1], shape[2]), complex_gaussian(shape[1], shape[2]))) {
      expected <- literally(x)
      for (method in c("auto", "glynn", "minors")) {
        expect_near(
          c(permanent(x, method = method), permanent(t(x), method = method)), rep(expected, 2)
        )
      }
      expect_near(rounded_exact(x), expected)
    }
  }
})

test_that("an empty side gives 1, and an empty line 0", {
  for (method in c("auto", "glynn", "minors")) {
    empty <- list(ones(0), ones(0, 3), ones(3, 0))
    expect_identical(permanent(empty, method = method), c(1, 1, 1))
    expect_identical(permanent(rbind(0, ones(2, 3)), method = method), 0)
  }
})

test_that("a matrix of rank one has n! times the product of its diagonal", {
  withr::local_seed(2)
  turning <- outer(runif(22, 0.8, 1.2), exp(2i * pi * runif(22)))
  expect_near(permanent(turning, method = "glynn"), factorial(22) * prod(diag(turning)))
  graded <- outer(10^(0:11), runif(12))
  expect_near(permanent(list(graded, t(graded))), rep(factorial(12) * prod(diag(graded)), 2))
})

test_that("structure is used", {
  withr::local_seed(3)
  expect_identical(permanent(upper.tri(diag(26), diag = TRUE)), 1)
  expect_near(permanent(1.1 * upper.tri(diag(40), diag = TRUE)), 1.1^40)
  unmatched <- matrix(runif(2500), 50)
  unmatched[1:26, 1:25] <- 0
  expect_identical(permanent(unmatched), 0)
  band <- abs(outer(1:1000, 1:1000, "-")) <= 1
  expect_digits(permanent(band[sample(1000), sample(1000)], exact = TRUE), gmp::fibnum(1001))
  hessenberg <- outer(1:150, 1:150, function(i, j) i <= j + 1)
  expect_identical(permanent(hessenberg[sample(150), sample(150)]), 2^149)
  expect_digits(permanent(ones(100), exact = TRUE), gmp::factorialZ(100))
  expect_near(permanent(ones(200), log = TRUE)$modulus, lfactorial(200))
  expect_identical(c(permanent(ones(5, 3)), permanent(ones(3, 5))), c(60, 60))
  expect_identical(permanent(1 - diag(12), method = "minors"), 176214841)
})

test_that("a long side costs little", {
  withr::local_seed(4)
  x <- gaussian(2, 3000)
  expect_near(permanent(x), sum(x[1, ]) * sum(x[2, ]) - sum(x[1, ] * x[2, ]))
  weights <- runif(10)
  expect_near(permanent(outer(weights, rep(1, 300))), prod(weights, 291:300))
})

test_that("repeated rows give the amplitudes of bunched photons", {
  splitter <- by_rows(c(1, 1), c(1, -1))
  both <- function(k) splitter[rep(1:2, each = k), rep(1:2, each = k)]
  expect_identical(permanent(both(1) / sqrt(2)), 0)
  expect_identical(permanent(both(31) / sqrt(2)), 0)
  expect_digits(permanent(both(40), exact = TRUE), gmp::factorialZ(40)^2 * gmp::chooseZ(40, 20))
})

test_that("interference gives what the rounded entries really give, and no warning", {
  for (n in c(6, 12, 16)) {
    fourier <- exp(2i * pi * outer(1:n, 1:n) / n) / sqrt(n)
    value <- expect_silent(permanent(fourier))
    expect_lt(Mod(value), 1e-14)
    expect_near(value, rounded_exact(fourier))
  }
  withr::local_seed(5)
  # Swapping the halves of the rows only negates 9 columns, so the permanent is its own negative.
  halves <- complex_gaussian(9, 18)
  expect_identical(expect_silent(permanent(rbind(halves, t(t(halves) * c(1, -1))))), 0i)
})

test_that("hard families stay within tol", {
  withr::local_seed(6)
  for (draw in hard_families) {
    for (n in c(5, 9, 16)) {
      x <- draw(n)
      expected <- rounded_exact(x)
      expect_near(expect_silent(permanent(x)), expected)
      expect_near(permanent(x, tol = 1e-14), expected, 1e-14)
    }
  }
})

test_that("whole answers below 2^53 are exact, however large the terms", {
  withr::local_seed(7)
  x <- matrix(sample(-1e6:1e6, 121), 11)
  # One entry and the scale of its row make the permanent 0.
  rest <- permanent(rbind(c(0, x[1, -1]), x[-1, ]), exact = TRUE)
  minor <- permanent(x[-1, -1], exact = TRUE)
  big <- gmp::as.bigz(x)
  big[1, ] <- big[1, ] * minor
  big[1, 1] <- -rest
  expect_identical(permanent(big, exact = FALSE), 0)
  expect_identical(permanent(by_rows(c(2^52 + 1, 2^52), c(-2^52 - 2, 2^52 + 1))), 1)
})

test_that("results take the form asked for", {
  expect_s3_class(permanent(magic, exact = TRUE), "bigz")
  expect_digits(permanent(diag(c(0.5, 0.375)), exact = TRUE), "3/16")
  expect_s3_class(permanent(gmp::as.bigq(magic)), "bigq")
  gaussian_integer <- permanent(by_rows(c(1 + 1i, 2), c(3i, 4)), exact = TRUE)
  expect_identical(lapply(gaussian_integer, as.character), list(re = "4", im = "10"))
  expect_equal(permanent(-magic, log = TRUE), list(modulus = log(900), sign = -1))
  expect_equal(permanent(matrix(2i), log = TRUE), list(modulus = log(2), sign = 1i))
  expect_identical(permanent(matrix(0), log = TRUE), list(modulus = -Inf, sign = 0))
  expect_near(permanent(hilbert(6), exact = FALSE), 5850859031888599 / 186313420339200000, 1e-15)
})

test_that("range and missing values follow the rules", {
  expect_near(permanent(ones(4) * c(1e200, 1e200, 1e-200, 1e-200)), 24)
  expect_warning(value <- permanent(ones(200)), "log = TRUE", class = "gendet_warning_range")
  expect_identical(value, Inf)
  expect_warning(permanent(diag(0.1, 400)), class = "gendet_warning_range")
  expect_warning(value <- permanent(matrix(c(1, Inf, 0, 1), 2)), class = "gendet_warning_range")
  expect_true(is.nan(value))
  flawed <- permanent(list(matrix(c(1L, NA, 0L, 1L), 2), matrix(NaN, 3, 3)))
  expect_identical(c(is.na(flawed), is.nan(flawed)), c(TRUE, TRUE, FALSE, TRUE))
  expect_true(is.na(permanent(matrix(NaN), exact = TRUE)))
})

test_that("a result that can't be checked within the limits comes with a warning", {
  withr::local_seed(8)
  x <- matrix(runif(26^2), 26)
  withr::local_options(gendet.threads = 1, gendet.simd = "scalar", gendet.max_hours = 0.6 / 3600)
  expect_warning(permanent(x, tol = 1e-15), "digits", class = "gendet_warning_accuracy")
})

test_that("a batch gives each item's own value, and keeps its names", {
  withr::local_seed(9)
  for (n in c(0, 1, 2, 3, 8, 9)) {
    x <- array(complex_gaussian(n, n * 300), c(n, n, 300))
    expect_identical(permanent(x), sapply(1:300, function(k) permanent(matrix(x[, , k], n))))
  }
  named <- array(c(magic, 1:9), c(3, 3, 2), list(NULL, NULL, c("a", "b")))
  expect_identical(permanent(named), c(a = 900, b = 450))
  expect_named(permanent(named, log = TRUE)$sign, c("a", "b"))
  expect_identical(permanent(list(a = magic, b = 2i)), c(a = 900 + 0i, b = 2i))
  expect_digits(permanent(list(magic, "1/2")), c("900", "1/2"))
  expect_identical(permanent(list()), double())
  expect_length(capture_warnings(permanent(list(ones(200), ones(201)))), 1)
  expect_error(permanent(list(magic, "a")), "x[[2]]", fixed = TRUE, class = "gendet_error_input")
})

test_that("threads change no bit, and kernels only the last ones", {
  withr::local_seed(10)
  inputs <- list(
    gaussian(22), complex_gaussian(21), gaussian(60) * (abs(outer(1:60, 1:60, "-")) < 7)
  )
  with_options <- function(...) withr::with_options(list(...), lapply(inputs, permanent))
  expected <- with_options(gendet.threads = 1)
  for (threads in 2:3) expect_identical(with_options(gendet.threads = threads), expected)
  scalar <- unlist(with_options(gendet.simd = "scalar"))
  for (kernel in gendet_info()$kernels) {
    expect_near(unlist(with_options(gendet.simd = kernel)), scalar, 1e-10)
  }
})

test_that("hopeless work is refused with its cost and the way to allow it", {
  withr::local_seed(11)
  for (n in c(55, 70, 300)) {
    for (method in c("auto", "glynn", "minors")) {
      expect_error(
        permanent(gaussian(n), method = method), "max_hours", class = "gendet_error_too_large"
      )
    }
    expect_error(
      permanent(gaussian(n), exact = TRUE), "take about", class = "gendet_error_too_large"
    )
  }
  expect_error(
    permanent(array(rnorm(40^2 * 2000), c(40, 40, 2000))), "batch", class = "gendet_error_too_large"
  )
  expect_error(
    permanent(gaussian(32), method = "minors"), "max_gb", class = "gendet_error_too_large"
  )
  withr::local_options(gendet.max_hours = Inf)
  expect_error(permanent(gaussian(90)), class = "gendet_error_too_large")
})

test_that("bad arguments are named", {
  refused <- function(..., about) {
    expect_error(permanent(magic, ...), about, class = "gendet_error_input")
  }
  refused(TRUE, about = "unnamed")
  refused(exac = TRUE, about = "exac")
  refused(exact = NA, about = "exact")
  refused(log = NA, about = "log")
  refused(tol = -1, about = "tol")
  refused(method = "ryser", about = "method")
  refused(method = "glynn", exact = TRUE, about = "glynn")
  refused(distribute = 1, about = "distribute")
  refused(checkpoint = TRUE, about = "checkpoint")
})
