test_that("Iverson's examples come out", {
  tall <- by_rows(c(6, 4), c(5, 5), c(4, 3), c(1, 4))
  expect_identical(gendet(magic, "-", "*"), 360)
  expect_identical(gendet(magic, `+`, `*`), 900)
  expect_identical(gendet(magic, "gcd", "lcm"), 2)
  expect_identical(gendet(tall, "-", "*"), 21)
  expect_identical(gendet(t(tall), "+", "*"), 50)
  expect_identical(gendet(by_rows(c(1, 1), c(1, 0), c(0, 1)), "-", "*"), -1)
  expect_identical(gendet(rbind(1, diag(3)), "-", "*"), 2)
})

test_that("every built-in pair agrees with the definition", {
  withr::local_seed(1)
  shapes <- list(c(1, 2), c(3, 1), c(2, 2), c(3, 4), c(4, 3), c(4, 2))
  agrees <- function(f, g) {
    all(vapply(rep(pools_for(f, g), 2), FUN.VALUE = NA, function(pool) {
      shape <- sample(shapes, 1)[[1]]
      x <- drawn_from(pool, shape[[1]], shape[[2]])
      expected <- literal_gendet(x, literal_operators[[f]], literal_operators[[g]])
      matches_literal(gendet(x, f, g), expected)
    }))
  }
  expect_identical(failing_pairs(agrees), character())
})

test_that("complex entries follow R's arithmetic, and have no order", {
  withr::local_seed(2)
  agrees <- function(f, g) {
    x <- drawn_from(c(1, 2i, -1 + 1i, 4), 4, 2)
    expected <- literal_gendet(x, literal_operators[[f]], literal_operators[[g]])
    !is.finite(expected) || matches_literal(gendet(x, f, g), expected)
  }
  unordered <- c("+", "-", "*", "/", "==", "!=", "&", "xor")
  expect_identical(failing_pairs(agrees, unordered), character())
  expect_true(is.infinite(gendet(matrix(c(1i, complex(real = Inf, imaginary = Inf))), "*", "+")))
  expect_identical(gendet(matrix(c(2, 1i, 0)), "/", "+"), 0i)
  expect_identical(gendet(matrix(c(1i, 0, 2, 1i), 2), "max", "=="), 1)
  expect_error(gendet(magic * 1i, "min", "+"), "complex", class = "gendet_error_input")
})

test_that("exact input stays exact", {
  withr::local_seed(3)
  big <- gmp::as.bigz(10)^30
  for (x in list(big + drawn_from(1:9, 4, 2), (drawn_from(-9:9, 3) * big + 1) / 7)) {
    agrees <- function(f, g) {
      found <- gendet(x, f, g)
      expected <- literal_gendet(x, literal_operators[[f]], literal_operators[[g]])
      identical(class(found), class(expected)) && found == expected
    }
    expect_identical(failing_pairs(agrees, c("+", "-", "*", "min", "max")), character())
  }
  expect_digits(gendet(gmp::as.bigz(magic[1:2, ]), "+", "/"), "47/35")
  expect_digits(gendet(matrix(c("0.1", "0.3", "1/2", "0.2"), 2), "min", "+"), "3/10")
  expect_digits(gendet(gmp::as.bigz(ones(25)), "+", "&"), gmp::factorialZ(25))
  expect_digits(gendet(gmp::as.bigz(replace(magic, 1, NA)), "min", "+"), gmp::as.bigz(NA))
  expect_identical(gendet(gmp::as.bigz(magic), "|", "&"), TRUE)
  expect_error(gendet(gmp::as.bigz(diag(2)), "+", "/"), "zero", class = "gendet_error_input")
  expect_error(gendet(gmp::as.bigz(ones(7) * 3)^999, "*", "*"), class = "gendet_error_too_large")
})

test_that("comparisons agree with the definition where sets of rows stand in for it", {
  skip_on_cran()
  withr::local_seed(6)
  x <- drawn_from(c(-1, 0, 1, 1, 2), 8)
  for (pair in list(c("-", "<"), c("+", "=="), c(">", "&"))) {
    by_calls <- function(a, b) literal_operators[[pair[[2]]]](a, b)
    expect_identical(gendet(x, pair[[1]], pair[[2]]), gendet(x, pair[[1]], by_calls))
  }
})

test_that("gcd and lcm stay right past the whole doubles", {
  x <- by_rows(c(2^40 + 1, 2^41 + 2), c(2^45 + 3, 2^44 + 7))
  exact <- gendet(gmp::as.bigz(x), "gcd", "*")
  expect_identical(gendet(x, "gcd", "*"), as.double(exact))
  expect_identical(gendet(magic / 4, "gcd", "lcm"), 0.5)
  expect_error(gendet(magic / 0, "gcd", "lcm"), "finite", class = "gendet_error_input")
})

test_that("the fast paths reach large orders", {
  products <- outer(1:300, 1:300)
  expect_identical(gendet(products, "min", "+"), 300 * 301 * 302 / 6)
  expect_identical(gendet(products, "max", "+"), sum((1:300)^2))
  expect_identical(gendet(products, "min", "max"), 150 * 151)
  expect_identical(gendet(products, "max", "max"), 300^2)
  expect_near(gendet(products[1:15, 1:15], "max", "*"), prod(1:15)^2)
  expect_identical(gendet(diag(14) - 2, "min", "*"), 1)
  expect_identical(gendet(board(40) == 1, "|", "&"), TRUE)
  expect_identical(gendet(board(40) == 0, "&", "|"), FALSE)
  expect_identical(gendet(board(40), "gcd", "lcm"), 1)
  expect_identical(gendet(board(12) * 3, "|", "*"), TRUE)
  expect_identical(gendet(diag(14) == 1, "+", "|"), factorial(14) - 32071101049)
  expect_identical(gendet(board(8) == 1, "+", "&"), 12988816)
  expect_identical(gendet(diag(200) == 0, "xor", "&"), TRUE)
  expect_identical(gendet(rbind(diag(30), matrix(0, 31, 30)), "-", "*"), 1)
})

test_that("missing and infinite entries do not slow the fast paths", {
  x <- ones(100)
  expect_identical(gendet(replace(x, 5, NA), "/", "-"), NA_real_)
  expect_true(is.nan(gendet(replace(x, 5, NaN), "min", "+")))
  expect_false(is.nan(gendet(replace(x, 5:6, c(NaN, NA)), "min", "+")))
  expect_identical(gendet(replace(x, 1:100, Inf), "min", "+"), Inf)
  expect_identical(gendet(replace(x, 1:2, c(Inf, -Inf)), "min", "+"), -Inf)
  expect_true(is.nan(gendet(replace(x, c(1, 102), c(Inf, -Inf)), "min", "+")))
  expect_identical(gendet(replace(x, 1, Inf), "+", "*"), Inf)
  expect_true(is.nan(gendet(replace(x, 1, Inf), "-", "*")))
  expect_true(is.nan(gendet(replace(x, c(1, 102), c(Inf, -1)), "+", "*")))
  upper <- upper.tri(x, diag = TRUE)
  expect_identical(gendet(replace(upper, 101, NA), "+", "&"), 1)
  expect_identical(gendet(replace(upper, 2, NA), "+", "&"), NA_real_)
  expect_identical(gendet(replace(upper, 1, NA), "|", "&"), NA)
})

test_that("a tall - * is exact on whole numbers, and right when it cancels", {
  withr::local_seed(4)
  x <- drawn_from(-3:3, 14, 9)
  chosen <- utils::combn(14, 9, simplify = FALSE)
  minors <- vapply(chosen, function(rows) (-1)^sum(rows - 1:9) * round(det(x[rows, ])), 0)
  expect_identical(gendet(x, "-", "*"), sum(minors))
  expect_identical(gendet(cbind(x, x[, 1] + x[, 2]), "-", "*"), 0)
  nearly <- outer(1:30, 1:12, function(i, j) 1 / (i + j))
  expect_near(gendet(nearly, "-", "*"), as.double(gendet(gmp::as.bigq(nearly), "-", "*")))
})

test_that("results outside the range of doubles are flagged", {
  for (f in c("-", "+", "max")) {
    expect_warning(gendet(magic * 1e200, f, "*"), class = "gendet_warning_range")
  }
  expect_warning(gendet(rbind(magic, 0, 0) * 1e-200, "-", "*"), class = "gendet_warning_range")
})

test_that("sparse matrices stay sparse for matchings", {
  skip_if_not_installed("Matrix")
  withr::local_options(gendet.max_gb = 0.1)
  n <- 20000
  stairs <- Matrix::sparseMatrix(c(1:n, 2:n), c(1:n, 1:(n - 1)), dims = c(n, n + 1))
  expect_identical(gendet(stairs, "\u2228", "\u2227"), TRUE)
  expect_identical(gendet(stairs, "xor", "&"), TRUE)
  expect_error(gendet(stairs, "min", "+"), class = "gendet_error_too_large")
  expect_identical(gendet(Matrix::Matrix(magic, sparse = TRUE), "min", "+"), 6)
})

test_that("text that is not numbers can be compared", {
  x <- matrix(c("a", "b", "TRUE", "b", "a", "c", "a", NA, "c"), 3)
  for (part in list(x, x[, 1:2], x[, -2], x[, 1, drop = FALSE], x[1, 1, drop = FALSE])) {
    expect_identical(gendet(part, "!=", "=="), literal_gendet(part, `!=`, `==`))
  }
  expect_identical(gendet(x[, 1:2], "+", "=="), 2)
  expect_error(gendet(x, "+", "<"), class = "gendet_error_input")
})

test_that("with no column the result is the identity of g", {
  identities <- list("*" = 1, "+" = 0, min = Inf, max = -Inf, "&" = TRUE, "|" = FALSE, lcm = 1)
  for (g in names(identities)) {
    expect_identical(gendet(ones(3, 0), "+", g), identities[[g]])
    expect_identical(gendet(ones(0, 3), paste, g), identities[[g]])
  }
  expect_error(gendet(ones(0), "+", "<"), "identity", class = "gendet_error_input")
  expect_error(gendet(ones(0), "+", paste), "identity", class = "gendet_error_input")
})

test_that("the definition is the same on any threads, and is refused when hopeless", {
  withr::local_seed(5)
  x <- gaussian(9)
  on_threads <- function(n) withr::with_options(list(gendet.threads = n), gendet(x, "-", "/"))
  expect_identical(on_threads(2), on_threads(1))
  expect_error(gendet(gaussian(30), "/", "-"), "years", class = "gendet_error_too_large")
  expect_error(gendet(gaussian(60), "max", "*"), class = "gendet_error_too_large")
})

test_that("a batch gives a vector of one type, with its names", {
  expect_identical(gendet(list(a = magic, b = diag(2)), "min", "+"), c(a = 6, b = 0))
  withr::local_seed(1)
  stack <- array(sample(-2:5, 36, TRUE), c(4, 3, 3), list(NULL, NULL, c("a", "b", "c")))
  agrees <- function(f, g) identical(gendet(stack, f, g), apply(stack, 3, gendet, f, g))
  expect_identical(failing_pairs(agrees, c("+", "-", "*", "min", "gcd", "&", "<")), character())
  expect_identical(gendet(stack, function(a, b) a - b, "*"), gendet(stack, "-", "*"))
  expect_digits(gendet(list(magic, hilbert(2), magic * NA), "-", "*"), c("360", "1/12", "NA"))
  expect_identical(gendet(list(magic * 1i, hilbert(2)), "-", "*"), c(-360i, 1 / 12))
  expect_identical(gendet(array(c("a", "b"), c(2, 2, 2)), "|", "!="), c(TRUE, TRUE))
  expect_identical(gendet(list(), "min", "+"), numeric())
  expect_error(gendet(list(magic, "a"), "+", "+"), "x[[2]]", fixed = TRUE)
  hopeless <- array(runif(1.96e5), c(14, 14, 1e3))
  expect_error(gendet(hopeless, "-", "/"), class = "gendet_error_too_large")
})

test_that("underflow is reported as overflow is, but a true zero is not", {
  expect_warning(value <- gendet(matrix(0.5, 6, 6), "*", "*"), class = "gendet_warning_range")
  expect_identical(value, 0)
  expect_warning(gendet(list(diag(6), matrix(0.01i, 6, 6)), "*", "+"), "x[[2]]", fixed = TRUE)
  expect_identical(expect_silent(gendet(diag(6), "*", "*")), 0)
})
