test_that("a matrix times its inverse is the identity, exactly", {
  withr::local_seed(1)
  point <- rational_point()
  inverted <- 0
  for (trial in 1:18) {
    order <- 1 + trial %% 3
    x <- random_fractions_matrix(order)
    values <- gmp::as.bigq(exactly_evaluated(x, point))
    if (mdet(values) == 0) {
      expect_error(syminv(x), "singular", class = "gendet_error_input")
      next
    }
    inverse <- gmp::as.bigq(exactly_evaluated(syminv(x), point))
    expect_true(all(gmp::`%*%`(values, inverse) == diag(order)))
    inverted <- inverted + 1
  }
  expect_gt(inverted, 10)
})

test_that("structured inverses are short, and agree with solve()", {
  precision <- syminv(symbol_matrix(20, "ar1", symbol = "rho"))
  expect_identical(sum(precision != "0"), 58L)
  expect_identical(precision[1:2, 1], paste(c("1", "-rho"), "/ ((1 - rho) * (1 + rho))"))
  expect_equal(as.function(precision)(0.5), solve(0.5^abs(outer(1:20, 1:20, "-"))))
  expect_equal(evaluated(syminv(3, symmetric = TRUE), v = cor(trees)), unname(solve(cor(trees))))
  v <- c(1, 2, 4, 7, 8)
  expect_equal(as.function(syminv(symbol_matrix(5, "vandermonde")))(v), solve(outer(v, 0:4, "^")))
  rotation <- by_rows(c("cos(t)", "-sin(t)"), c("sin(t)", "cos(t)"))
  expect_identical(c(syminv(rotation)), c(t(rotation)))
})

test_that("a singular matrix has no inverse, and still has an adjugate", {
  x <- by_rows(c("a", "a*b"), c("1", "b"))
  expect_error(syminv(x), "singular", class = "gendet_error_input")
  expect_identical(c(adjugate(x, symbolic = TRUE)), c("b", "-1", "-a * b", "a"))
})

test_that("a matrix that other identities make singular gets a warning, and no other does", {
  singular <- list(
    c("exp(a)", "1", "1", "exp(-a)"), c("sqrt(8)", "2", "2", "sqrt(2)"),
    c("tan(t[1])", "sin(t[1])", "1", "cos(t[1])"), c("log(a*b)", "1", "log(a) + log(b)", "1")
  )
  for (x in singular) {
    expect_warning(syminv(matrix(x, 2)), "may be singular", class = "gendet_warning_accuracy")
  }
  expect_no_warning(syminv(matrix(c("sqrt(a^2)", "1", "a", "1"), 2)))
  expect_no_warning(syminv(matrix(c("exp(t[1])", "1", "exp(t[2])", "1"), 2)))
  expect_no_warning(syminv(outer(1:5, 1:5, sprintf, fmt = "exp(-(%d - %d)^2/l^2)")))
})

test_that("large inverses of Cauchy, block and numeric matrices are within small limits", {
  withr::local_options(gendet.max_gb = 0.2)
  point <- c(1:8, (1:8)^2)
  names(point) <- paste0(rep(c("x", "y"), each = 8), 1:8)
  point <- lapply(point, gmp::as.bigq)
  inverse <- at_point(as.function(syminv(cauchy_symbols(8))), point)
  values <- gmp::as.bigq(exactly_evaluated(cauchy_symbols(8), point))
  expect_true(all(gmp::`%*%`(values, inverse) == diag(8)))
  x <- matrix("0", 200, 200)
  x[cbind(1:200, c(2:200, 1))] <- paste0("d", 1:200)
  expect_identical(c(syminv(x)), c(ifelse(t(x) == "0", "0", paste("1 /", t(x)))))
  withr::local_seed(3)
  a <- whole_matrix(12, 9)
  expect_equal(evaluated(syminv(a)), solve(a))
})

test_that("a submatrix is still a matrix of formulas", {
  inverse <- syminv(symbol_matrix(3, "ar1"))
  expect_s3_class(inverse[1:2, -3], "gendet_symbols")
  expect_equal(as.function(inverse[1:2, -3])(0.5), as.function(inverse)(0.5)[1:2, -3])
  expect_identical(inverse[1, ], unclass(inverse)[1, ])
})

test_that("symbolic minors, cofactors and adjugates agree with the numeric ones", {
  withr::local_seed(2)
  for (a in list(magic, whole_matrix(5, 9), diag(3), matrix(4))) {
    for (of in list(minors, cofactors, adjugate)) {
      found <- of(less_lambda(a), symbolic = TRUE)
      expect_equal(evaluated(found, lambda = 2), of(a - diag(2, nrow(a))))
    }
  }
  adjoint <- adjugate(less_lambda(magic), symbolic = TRUE)
  expect_identical(as.function(symdet(adjoint))(0), 360^2)
  expect_identical(powers_of(simplified(adjoint)), c(2L, 2L))
  expect_identical(dim(syminv(0)), c(0L, 0L))
  expect_identical(c(syminv(hilbert(2))), c("4", "-6", "-6", "12"))
})

test_that("names are kept, as solve() and adjugate() keep them", {
  x <- matrix(c("a", "b", "c", "d"), 2, dimnames = list(c("r1", "r2"), c("c1", "c2")))
  expect_identical(dimnames(syminv(x)), rev(dimnames(x)))
  expect_identical(dimnames(cofactors(as.data.frame(x), symbolic = TRUE)), dimnames(x))
  expect_identical(dimnames(as.function(syminv(x))(1, 2, 3, 4)), rev(dimnames(x)))
})

test_that("a function of a matrix keeps the variables' order, and takes vectors and bigq", {
  f <- as.function(syminv(by_rows(c("a", "b"), c("c", "d"))))
  expect_named(formals(f), c("a", "b", "c", "d"))
  expect_equal(f(1:3, 2, 3, 4)[, , 3], solve(by_rows(3:2, 3:4)))
  exact <- f(gmp::as.bigz(1), 2, 3, 4)
  expect_identical(as.character(exact), matrix(c("-2", "3/2", "1", "-1/2"), 2))
  expect_length(f(gmp::as.bigz(1:2), 2, 3, 4), 2)
  expect_equal(as.function(syminv(diag(2) * 2))(), diag(2) / 2)
})

test_that("symbols need the flag, and bad input is refused", {
  x <- less_lambda(magic)
  for (of in list(minors, cofactors, adjugate, laplace)) {
    expect_error(of(x), "symbolic", class = "gendet_error_input")
    expect_error(of(x[, -1], symbolic = TRUE), class = "gendet_error_shape")
    expect_error(of(x, symbolic = NA), "`symbolic`", class = "gendet_error_input")
  }
  expect_error(minors(x, exact = FALSE, symbolic = TRUE), "`exact`", class = "gendet_error_input")
  expect_error(syminv(x, symmetric = TRUE), "symmetric", class = "gendet_error_input")
  expect_error(syminv(2, FALSE, "w"), "must be empty", class = "gendet_error_input")
  expect_error(syminv(11), class = "gendet_error_too_large")
  edited <- syminv(2)
  edited[1, 2] <- "file.create('x')"
  for (use in list(print, toLatex, as.function)) {
    expect_error(use(edited), class = "gendet_error_input")
  }
})

test_that("a Laplace expansion of symbols has the numeric steps", {
  x <- less_lambda(magic)
  for (line in list(list(row = 2), list(col = 3), list())) {
    steps <- do.call(laplace, c(list(x, symbolic = TRUE), line))
    frame <- as.data.frame(steps)
    formulas <- c("entry", "minor", "contribution")
    frame[formulas] <- lapply(frame[formulas], evaluated, lambda = 2)
    expect_equal(frame, as.data.frame(do.call(laplace, c(list(magic - diag(2, 3)), line))))
    expect_identical(evaluated(steps$value, lambda = 0), 360)
  }
  expect_identical(laplace(replace(x, 4:5, "a - a"), symbolic = TRUE)$along, "col")
  expect_identical(laplace(matrix("", 0, 0), symbolic = TRUE)$value, "1")
})
