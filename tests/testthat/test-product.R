test_that("structured determinants come as the textbooks give them", {
  exchangeable <- symbol_matrix(5, "exchangeable", symbol = "rho")
  expect_identical(as.character(simplified(exchangeable)), "(1 - rho)^4 * (1 + 4*rho)")
  expect_identical(powers_of(simplified(symbol_matrix(30, "exchangeable"))), c(1L, 29L))
  expect_identical(as.character(simplified(symbol_matrix(20, "ar1"))), "(1 - v)^19 * (1 + v)^19")
  expect_identical(powers_of(simplified(symbol_matrix(9, "vandermonde"))), rep(1L, 36))
  expect_identical(powers_of(simplified(cauchy_symbols(7))), rep(c(-1L, 1L), c(49, 42)))
  expect_identical(powers_of(simplified(symbol_matrix(6, "skew"))), 2L)
  expect_identical(powers_of(simplified(4)), 1L)
  of_order <- simplified(3, symmetric = TRUE, symbol = "s")
  expect_identical(of_order$entries, symbol_matrix(3, "symmetric", symbol = "s"))
  scaled <- outer(1:12, 1:12, function(i, j) sprintf("s%d*s%d*rho^%d", i, j, abs(i - j)))
  expect_identical(powers_of(simplified(scaled)), rep(c(2L, 11L), c(12, 2)))
})

test_that("linear factors in several unknowns are found", {
  expect_identical(
    as.character(char_poly(by_rows(c("a", "b"), c("b", "a")), simplify = TRUE)),
    "(lambda - a - b) * (lambda - a + b)"
  )
  klein <- outer(0:3, 0:3, function(i, j) letters[1 + bitwXor(i, j)])
  factors <- as.data.frame(simplified(klein))$factor[-1]
  values <- evaluated(factors, a = 1000, b = 100, c = 10, d = 1)
  expect_setequal(abs(values), c(1111, 1089, 909, 891))
})

test_that("a Vandermonde matrix is factored either way round, without swelling", {
  withr::local_options(gendet.max_gb = 0.05)
  x <- symbol_matrix(24, "vandermonde")
  expect_identical(powers_of(simplified(x)), rep(1L, 276))
  expect_identical(as.character(simplified(t(x))), as.character(simplified(x)))
})

test_that("the powers that D() writes for roots are roots", {
  polar <- expression(sqrt(x^2 + y^2), atan(y / x))
  product <- simplified(cbind(lapply(polar, D, "x"), lapply(polar, D, "y")))
  expect_identical(as.data.frame(product)$power, c(1L, -1L))
  expect_equal(as.function(product)(3, 4), 1 / 5)
  expect_true(agrees(product))
})

test_that("a shifted Hilbert matrix gives one fraction", {
  product <- simplified(outer(1:12, 1:12, sprintf, fmt = "1/(x + %d + %d)"))
  expect_identical(powers_of(product), sort(-c(1:12, 11:1)))
  expect_digits(as.function(product)(gmp::as.bigq(-1)), as.character(mdet(hilbert(12))))
  expect_identical(as.data.frame(product)$factor[[1]], as.character(prod(gmp::factorialZ(1:11))^2))
})

test_that("a characteristic polynomial shows its rational eigenvalues", {
  product <- char_poly(diag(c(3, 1, 3, 0, 0.5)), simplify = TRUE)
  expect_identical(
    as.character(product), "lambda * (lambda - 1) * (lambda - 3)^2 * (2*lambda - 1) / 2"
  )
  # The Petersen graph's spectrum is 3, 1 five times, and -2 four times.
  pairs <- utils::combn(5, 2, simplify = FALSE)
  petersen <- outer(pairs, pairs, Vectorize(function(a, b) as.numeric(!any(a %in% b))))
  expect_identical(
    as.data.frame(char_poly(petersen, symbol = "t", simplify = TRUE)),
    data.frame(factor = c("1", "t - 1", "t + 2", "t - 3"), power = c(1L, 5L, 4L, 1L))
  )
  expect_identical(as.character(char_poly(matrix("x1"), symbol = "x2", simplify = TRUE)), "x2 - x1")
})

test_that("random factors are recovered from their expanded product", {
  withr::local_seed(1)
  for (trial in 1:12) {
    lines <- sprintf("%d*x + %d", sample(c(1, 2, 4), 3), sample(c(-7, -3, 1, 5, 9), 3))
    factors <- c(lines, "x*y + 3", "y^2 + z + 1", "x^3*z + y^2*x + z^2 + 2", "z")
    powers <- sample(3, length(factors), replace = TRUE)
    expanded <- as.character(symdet(matrix(paste0("(", factors, ")^", powers, collapse = "*"))))
    found <- as.data.frame(simplified(matrix(expanded)))[-1, ]
    key <- function(code, power) {
      sort(paste(abs(evaluated(code, x = 101, y = 1009, z = 10007)), power))
    }
    expect_identical(key(found$factor, found$power), key(factors, powers))
  }
})

test_that("random results equal the exact determinant and permanent at a rational point", {
  withr::local_seed(2)
  point <- rational_point()
  for (trial in 1:24) {
    x <- random_fractions_matrix(1 + trial %% 4)
    at <- function(product) as.character(at_point(as.function(product), point))
    expect_identical(at(simplified(x)), as.character(mdet(exactly_evaluated(x, point))))
    x <- random_fractions_matrix(1 + trial %% 3, sample(3, 1))
    expected <- as.character(permanent(exactly_evaluated(x, point)))
    expect_identical(at(symperm(x, simplify = TRUE)), expected)
  }
})

test_that("random results with roots and angles equal det()", {
  withr::local_seed(3)
  parts <- c("sqrt(x)", "sqrt(2)", "sqrt(1 + x)", "sin(y)", "cos(y)", "cos(x)", "x", "1", "-2")
  for (trial in 1:20) {
    pick <- function() sample(parts, 9, replace = TRUE)
    x <- matrix(sprintf("%s %s %s", pick(), sample(c("+", "*", "/"), 9, replace = TRUE), pick()), 3)
    product <- simplified(x)
    expected <- det(evaluated(x, x = 0.7, y = 0.4))
    expect_equal(evaluated(as.character(product), x = 0.7, y = 0.4), expected)
    expect_true(agrees(product))
  }
})

test_that("fractions cancel, and the two identities are used", {
  expect_identical(as.character(simplified(by_rows(c("1/x", "1"), c("1", "x")))), "0")
  expect_identical(as.character(simplified(by_rows(c("sqrt(2)", "1"), c("1", "sqrt(2)")))), "1")
  polar <- expression(r * cos(t), r * sin(t))
  jacobian <- cbind(lapply(polar, D, "r"), lapply(polar, D, "t"))
  expect_identical(as.character(simplified(jacobian)), "r")
  expect_identical(as.character(simplified(matrix("", 0, 0))), "1")
  expect_identical(as.character(simplified(magic)), "360")
})

test_that("a function of a product is accurate, vectorised and exact where it can be", {
  f <- as.function(simplified(symbol_matrix(5, "exchangeable", symbol = "rho")))
  expect_near(f(rho = c(0.3, 1 - 2^-40, 1)), c(0.7^4 * 2.2, 2^-160 * (5 - 2^-38), 0))
  expect_near(f(1i), (1 - 1i)^4 * (1 + 4i))
  expect_digits(f(gmp::as.bigz(2)), "9")
  expect_identical(f(c(NA, 0)), c(NA, 1))
  wide <- as.function(simplified(matrix("(x + 1)^400 / (x + 2)^399")))
  expect_near(wide(1e6), (1e6 + 1) * exp(399 * log1p(-1 / (1e6 + 2))))
  expect_identical(as.function(simplified(matrix("(x^3 + 1) * x^9 / 3^21")))(27), 14349636)
  expect_warning(expect_identical(wide(-2), NaN), class = "gendet_warning_range")
  expect_error(wide(gmp::as.bigz(-2)), "divide by zero", class = "gendet_error_input")
  cancelling <- as.function(simplified(matrix("(exp(x) - 1)/x")))
  expect_warning(cancelling(1e-13), class = "gendet_warning_accuracy")
})

test_that("a variable that has cancelled may be given or not", {
  f <- as.function(simplified(by_rows(c("cos(t)", "-r*sin(t)"), c("sin(t)", "r*cos(t)"))))
  expect_identical(c(f(r = 2), f(1:2, 3)), c(2, 3, 3))
  expect_identical(as.function(simplified(matrix("sqrt(a)^2")))(-4), -4)
})

test_that("code can be evaluated and differentiated", {
  withr::local_seed(4)
  values <- stats::runif(40)
  code <- as.character(char_poly(diag(values), simplify = TRUE))
  expect_near(evaluated(code, lambda = 2), prod(2 - values))
  slope <- D(as.expression(simplified(symbol_matrix(3, "vandermonde")), indices = FALSE), "v_3")
  expect_identical(eval(slope, list(v_1 = 0, v_2 = 1, v_3 = 5)), 9)
})

test_that("confirm_formula() passes a product, and fails one that was changed", {
  cases <- list(
    cauchy_symbols(3), by_rows(c("sqrt(a)", "sin(t)"), c("sin(t)", "sqrt(a) + cos(t)^2")),
    by_rows(c("sqrt(a - 7)", "1/b"), c("1", "sqrt(a - 7)"))
  )
  for (x in cases) {
    product <- simplified(x)
    expect_true(agrees(product))
    product$constant <- "1.00000000000000000000000001"
    expect_false(agrees(product))
  }
  found <- quietly(confirm_formula(simplified(cases[[2]]), list(a = 2, t = 3)))
  expect_true(found$agrees)
  expect_near(c(found$by_formula, found$by_eigen), rep(det(evaluated(cases[[2]], a = 2, t = 3)), 2))
  expect_error(confirm_formula(simplified(matrix("x/x")), 0), "zero", class = "gendet_error_input")
})

test_that("bad input is refused", {
  x <- by_rows(c("1", "a"), c("1/((a + 1)^2 - a^2 - 2*a - 1)", "b"))
  expect_error(simplified(x), "[2, 1]", fixed = TRUE, class = "gendet_error_input")
  expect_error(simplified(x[c(1, 1), ], TRUE), "symmetric", class = "gendet_error_input")
  expect_error(simplified(matrix("a", 2, 3)), class = "gendet_error_shape")
  expect_error(symdet(2, simplify = NA), "`simplify`", class = "gendet_error_input")
  expect_error(simplified(detguide(3)), class = "gendet_error_input")
  for (x in list(14, 1000, matrix("(a + b + c + d + e)^9000 + 1"))) {
    expect_error(simplified(x), class = "gendet_error_too_large")
  }
})

test_that("a cancellation that swells stops at the limits", {
  # The sums hide the factors. Eight terms over eight have a quotient of n^3.
  quotient <- function(n) {
    hidden <- "((x^n - (y*z)^n) * (y^n - (x*z)^n) * (z^n - (x*y)^n) + x - x)"
    matrix(paste(gsub("n", n, hidden), "/", gsub("n", 1, hidden)))
  }
  expect_true(all(powers_of(simplified(quotient(5))) > 0))
  withr::local_options(gendet.max_gb = 0.01)
  expect_error(simplified(quotient(201)), class = "gendet_error_too_large")
})

test_that("what needs terms points to simplify = FALSE", {
  write <- function(x) write_formula(x, tempfile(fileext = ".txt"))
  for (use in list(coef, n_terms, summary, head, tail, plot, write)) {
    expect_error(use(simplified(2)), "simplify = FALSE", class = "gendet_error_input")
  }
  expect_match(utils::tail(format(symdet(matrix("1/x"))), 1), "simplify = TRUE")
})

# The fixture was saved in format 1, and must never be made again.
test_that("saved products open", {
  saved <- readRDS(test_path("fixtures", "products-1.rds"))
  expect_identical(as.character(saved$fraction), "(1 - rho)^2 * (1 + 2*rho) / (3 * v[2]^2)")
  expect_identical(as.character(saved$polar), "r")
  expect_identical(as.character(saved$zero), "0")
  expect_identical(as.function(saved$permanent)(a = 2, b = 3), 12)
  for (product in saved) expect_true(agrees(product))
  saved$polar$version <- 2L
  expect_error(print(saved$polar), "update gendet", class = "gendet_error_input")
})

test_that("a damaged product gives a value or a classed error", {
  uses <- list(format, as.data.frame, as.expression, toLatex, agrees, as.function)
  junk <- list(
    NULL, NA, NA_integer_, NA_character_, "", "stop()", "0", 0L, -1L, 1e9, list(), c(2L, 1e9L), sum,
    character(), c(NA, 1L), factor("a"), TRUE, rep(.Machine$integer.max, 3)
  )
  saved <- readRDS(test_path("fixtures", "products-1.rds"))$fraction
  places <- c(as.list(seq_along(saved)), Map(c, 7, 2, 1:3), Map(c, 7, 2, 3, 1:5))
  withr::local_seed(5)
  refused <- 0
  for (trial in 1:100) {
    product <- saved
    product[[sample(places, 1)[[1]]]] <- sample(junk, 1)[[1]]
    outcome <- tryCatch(sample(uses, 1)[[1]](product), error = identity)
    if (!inherits(outcome, "error")) next
    refused <- refused + 1
    expect_s3_class(outcome, c("gendet_error_input", "gendet_error_too_large"))
  }
  expect_gt(refused, 50)
})

test_that("nothing in a saved product is run", {
  mark <- tempfile()
  code <- deparse1(call("file.create", mark))
  product <- simplified(matrix("a"))
  for (place in list("constant", "entries", c(7, 1, 1), c(7, 1, 2))) {
    changed <- product
    changed[[place]][] <- code
    for (use in list(as.function, confirm_formula)) {
      expect_error(use(changed), class = "gendet_error_input")
    }
  }
  product$factors[[1]]$unknowns <- "lm"
  expect_error(as.function(product), "damaged", class = "gendet_error_input")
  expect_false(file.exists(mark))
})
