test_that("code evaluates, however many terms it has", {
  set.seed(34)
  for (p in c(0:2, 5, 8)) {
    v <- gaussian(p)
    expect_equal(eval(as.expression(symdet(p)), list(v = v)), det(v))
    expect_equal(eval(str2lang(as.character(symdet(p, TRUE))), list(v = v + t(v))), det(v + t(v)))
  }
  for (terms in c(99:101, 200, 10000, 10001)) {
    formula <- head(symdet(8), terms)
    expect_true(identical(as.expression(formula)[[1]], str2lang(as.character(formula))))
  }
  expect_identical(as.character(symdet(2)), "v[1,1]*v[2,2] - v[1,2]*v[2,1]")
  expect_identical(as.expression(symdet(matrix("0"))), expression(0))
})

test_that("a term of very many factors evaluates", {
  formula <- symdet(matrix(paste0("v[", 1:6000, "]", collapse = "*")))
  expect_identical(eval(as.expression(formula), list(v = rep(c(2, 0.5), 3000))), 1)
})

test_that("names beyond ASCII work in any locale", {
  skip_if_not_installed("withr")
  formula <- symdet(by_rows(c("\u03b1_1", "`\u00e9 \\` b`"), c("1", "sin(x\u00e9)")))
  expect_length(all.vars(as.expression(formula)), 3)
  withr::local_locale(c(LC_CTYPE = "C"))
  expect_equal(expect_silent(as.function(formula)(2, 3, 1)), 2 * sin(1) - 3)

  # What a script in UTF-8 gives in this locale.
  rho <- rawToChar(as.raw(c(0xcf, 0x81)))
  point <- stats::setNames(list(0.5), rho)
  ar1 <- symdet(symbol_matrix(2, "ar1", symbol = rho))
  for (formula in list(ar1, symdet(matrix(list(1, as.name(rho), rho, 1), 2)))) {
    expect_identical(coef(formula, rho), c("1", "0", "-1"))
    expect_identical(expect_silent(eval(as.expression(formula), point)), 0.75)
    expect_identical(expect_silent(do.call(as.function(formula), point)), 0.75)
    expect_true(agrees(formula, point))
  }
  expect_error(char_poly(matrix(rho), symbol = rho), "already", class = "gendet_error_input")
})

test_that("D() takes the expression", {
  formula <- symdet(by_rows(c("x", "1"), c("y", "2*y*sin(x)")))
  expect_equal(eval(D(as.expression(formula), "x"), list(x = 1, y = 5)), 10 * (sin(1) + cos(1)))
})

test_that("indexed unknowns can have plain names", {
  formula <- symdet(symbol_matrix(3, "correlation", symbol = "r"))
  slope <- D(as.expression(formula, indices = FALSE), "r_1_2")
  expect_identical(eval(slope, list(r_1_2 = 0.5, r_1_3 = 0.25, r_2_3 = 0.75)), -0.625)
  expect_identical(as.character(symdet(2), indices = FALSE), "v_1_1*v_2_2 - v_1_2*v_2_1")
  expect_identical(as.character(symdet(matrix("sin(`a b`[2])")), indices = FALSE), "sin(`a b_2`)")
  for (clash in c("v[1,2] + v_1_2", "v[1,2]*exp(v_1[2])")) {
    formula <- symdet(matrix(clash))
    expect_error(as.character(formula, indices = FALSE), "v_1_2", class = "gendet_error_input")
  }
})

test_that("fractions whose parts are past the range of doubles evaluate", {
  file <- tempfile(fileext = ".R")
  on.exit(unlink(file))
  for (powers in list(c(700, 380), c(700, 300), c(100, 380), c(9000, 5100))) {
    formula <- symdet(matrix(sprintf("1 - x*3^%d/7^%d", powers[[1]], powers[[2]])))
    x <- 2^min(round(powers[[2]] * log2(7) - powers[[1]] * log2(3)), 1000)
    expected <- as.function(formula)(x)
    write_formula(formula, file)
    expect_equal(eval(as.expression(formula)), expected)
    expect_equal(eval(parse(file)), expected)
  }
  expect_identical(eval(as.expression(symdet(matrix("1e9000")))), Inf)
})

test_that("the function of an order or a guide takes a matrix, or a batch", {
  set.seed(35)
  v <- crossprod(gaussian(5))
  for (formula in list(symdet(5), symdet(5, TRUE), symdet(detguide(5), TRUE))) {
    value <- as.function(formula)
    expect_equal(value(v), det(v))
    expect_equal(value(list(a = v, b = 2 * v)), c(a = det(v), b = 32 * det(v)))
    expect_digits(value(hilbert(5)), "1/266716800000")
    expect_identical(value(replace(v, 1, NA)), NA_real_)
    expect_error(value(diag(4)), "5 x 5", class = "gendet_error_shape")
  }
  expect_error(value(gaussian(5)), "symmetric", class = "gendet_error_input")
  expect_identical(as.function(symperm(3))(magic), 900)
})

test_that("the function of a matrix of symbols takes its variables as they first appear", {
  value <- as.function(symdet(by_rows(c("cos(t)", "-r*sin(t)"), c("sin(t)", "r*cos(t)"))))
  expect_named(formals(value), c("t", "r"))
  expect_equal(value(0.3, 1:3), c(1, 2, 3))
  expect_equal(value(0.3, 2i), 2i)
  expect_identical(value(NA, 1), NA_real_)
  expect_identical(value(numeric(), 1), numeric())
  expect_error(value(1:2, 1:3), "same length", class = "gendet_error_shape")
  expect_error(value("one", 1), "`t`", class = "gendet_error_input")
  expect_error(value(NULL, 1), "`t`", class = "gendet_error_input")

  expect_identical(as.function(symdet(magic))(), 360)
  expect_identical(as.function(symdet(by_rows(c("c", "list"), c("exp(exp)", "T"))))(2, 3, 0, 5), 7)
})

test_that("indexed variables take any matrix or vector, and must be large enough", {
  vandermonde <- as.function(symdet(symbol_matrix(3, "vandermonde")))
  expect_identical(vandermonde(c(1, 2, 5)), 12)
  expect_digits(vandermonde(c("1", "2", "1/2")), "3/4")
  expect_error(vandermonde(1:2), "v[3]", fixed = TRUE, class = "gendet_error_shape")
  general <- as.function(symdet(symbol_matrix(3)))
  expect_identical(general(as.data.frame(magic)), 360)
  expect_digits(general(gmp::as.bigz(magic)), 360)
  expect_error(general(diag(2)), "v[1, 3]", fixed = TRUE, class = "gendet_error_shape")
})

test_that("the function is exact on gmp's numbers", {
  value <- as.function(symdet(by_rows(c("x^40", "1/(y + 0.1)"), c("1", "1"))))
  expect_digits(value(gmp::as.bigz(3), 1), gmp::as.bigz(3)^40 - gmp::as.bigq(10, 11))
  expect_error(value(1, gmp::as.bigq(-1, 10)), "zero", class = "gendet_error_input")
  huge <- as.function(symdet(matrix("1/(x + 123456789012345678901234567890)")))
  expect_digits(huge(gmp::as.bigz(1)), "1/123456789012345678901234567891")
  expect_s3_class(as.function(symdet(matrix("x^2")))(gmp::as.bigz(1:3)), "bigz")
})

test_that("the function is right where its terms cancel or leave the range of doubles", {
  expect_near(as.function(symdet(matrix("(x - 1)^20")))(1 + 2^-10), 2^-200)
  value <- as.function(symdet(by_rows(c("a", "b"), c("c", "d"))))
  expect_identical(value(2^40 + 1, 2^40, 2^40, 2^40 - 1), -1)
  expect_near(as.function(symdet(matrix("a^2*b^2")))(1e200, 1e-200), 1)
  expect_warning(value(1e200, 0, 0, 1e200), class = "gendet_warning_range")
})

test_that("rounded unknowns are made exact, or warned of, when the terms cancel", {
  cauchy <- symdet(outer(1:4, 1:4, sprintf, fmt = "1/(x[%d]+y[%d])"))
  # Cauchy's product formula
  truth <- 12^2 / prod(outer(1000 + 1:4, 1000 + 1:4, "+"))
  expect_near(expect_silent(as.function(cauchy)(1000 + 1:4, 1000 + 1:4)), truth)
  expect_near(quietly(confirm_formula(cauchy, list(x = 1000 + 1:4, y = 1000 + 1:4)))$by_det, truth)
  hyperbolic <- as.function(symdet(by_rows(c("cosh(t)", "sinh(t)"), c("sinh(t)", "cosh(t)"))))
  expect_near(expect_silent(hyperbolic(2)), 1)
  expect_warning(hyperbolic(15), class = "gendet_warning_accuracy")
  expect_error(as.function(symdet(matrix("1/(x+y)")))(1:2, 1:4), class = "gendet_error_shape")
})

function_of_text <- function(text) as.function(symdet(matrix(text)))

test_that("an unknown that rounds to an integer is not taken for one", {
  for (simplify in c(FALSE, TRUE)) {
    sech2 <- as.function(symdet(by_rows(c("1", "tanh(z)"), c("tanh(z)", "1")), simplify = simplify))
    expect_near(expect_silent(sech2(0:3)), 1 / cosh(0:3)^2)
    expect_warning(sech2(20), class = "gendet_warning_accuracy")
  }
  expect_warning(function_of_text("log(1 + x)")(1e-20), class = "gendet_warning_accuracy")
  expect_warning(function_of_text("exp(x) - 1")(1e-20), class = "gendet_warning_accuracy")
  expect_near(expect_silent(function_of_text("1/(1 + x) - 1")(1e-20)), -1e-20)
  expect_near(expect_silent(function_of_text("1/(x - 0.1)")(0.1)), 5 * 2^55)
})

test_that("exact values of functions raise no doubt", {
  zeros <- list(
    "exp(x) - 1" = 0, "sqrt(x) - 2" = 4, "x^0.5 - 3" = 9, "log(x)" = 1, "sin(x)" = 0,
    "1 - cos(x)^2" = 0, "gamma(x) - 24" = 5, "2^x - 8" = 3, "sqrt(1 - x^2)" = 1, "sinpi(x)" = 1
  )
  for (text in names(zeros)) {
    expect_identical(expect_silent(function_of_text(text)(zeros[[text]])), 0)
  }
})

test_that("unknowns may overflow or underflow", {
  expect_identical(expect_silent(function_of_text("y^40/x^40")(1e8, 1e8)), 1)
  expect_identical(expect_silent(function_of_text("y^40/x^40")(1e-9, 1e-9)), 1)
  expect_identical(expect_silent(function_of_text("x^n/y^n")(10, 400, 10)), 1)
  expect_identical(expect_silent(function_of_text("exp(t)/(1 + exp(t))")(800)), 1)
  expect_identical(expect_silent(function_of_text("1 - exp(-t)")(c(800, Inf))), c(1, 1))
  expect_warning(function_of_text("exp(s)/exp(t)")(800, 900), class = "gendet_warning")
  expect_warning(function_of_text("1e300*exp(-t)")(800), class = "gendet_warning_accuracy")
  expect_warning(function_of_text("1/x")(0), class = "gendet_warning_range")
  expect_warning(function_of_text("1 + 1/(1 + x^9999)")(1e300), class = "gendet_warning")
})

test_that("each function's error allows for that of its argument", {
  # In doubles, the argument is off by about 1e-4. The true one is 0.3 + 2^-12.
  calls <- c(
    sprintf("%s(A)", c(
      "exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan",
      "sinpi", "cospi", "tanpi", "expm1", "log1p", "log2", "log10", "gamma", "lgamma", "digamma",
      "trigamma", "factorial", "lfactorial", "pnorm", "dnorm"
    )),
    "psigamma(A, 2)", "log(2, A)", "log(A, 2)", "2^(A)", "(A)^0.3"
  )
  for (call in calls) {
    value <- function_of_text(sub("A", "x + 0.3 - y", call))
    expect_near(expect_silent(value(1 + 2^-12, 1)), eval(str2lang(call), list(A = 0.3 + 2^-12)))
    expect_warning(value(2^40 + 2^-12, 2^40), class = "gendet_warning_accuracy")
  }
  expect_error(function_of_text("gamma(x)")(1i), "`gamma[(][)]`", class = "gendet_error_input")
})

test_that("a double with no short decimal keeps its binary value", {
  x <- matrix(c(1 / 3, 1, 1, 3), 2)
  expect_identical(as.character(symdet(x)), as.character(mdet(x, exact = TRUE)))
})
