bracket <- function(op) function(a, b) paste0("(", a, op, b, ")")

test_that("R functions meet the entries in Iverson's order", {
  expect_identical(
    gendet(matrix(letters[1:6], 3), bracket("-"), paste0), "((ae-af)-((bd-bf)-(cd-ce)))"
  )
  for (shape in list(c(1, 1), c(4, 1), c(4, 4), c(5, 3), c(2, 4))) {
    x <- matrix(letters[seq_len(prod(shape))], shape[[1]])
    f <- bracket("-")
    g <- bracket("*")
    expect_identical(gendet(x, f, g), literal_gendet(x, f, g))
    expect_identical(inner_product(x, t(x), f, g), literal_product(x, t(x), f, g))
  }
  expect_identical(gendet(matrix(letters[1:4], 2), c, paste0), c("ad", "bc"))
})

test_that("entries arrive as they are", {
  type <- function(a, b) class(a)[[1]]
  first <- function(a, b) a
  expect_identical(gendet(matrix(1:4, 2), first, type), "integer")
  expect_identical(gendet(magic > 1, first, type), "logical")
  expect_identical(gendet(matrix("1", 2, 2), first, type), "character")
  expect_digits(gendet(gmp::as.bigz(magic), "-", function(a, b) a * b), "360")
  expect_identical(gendet(as.data.frame(magic), "-", function(a, b) a * b), 360)
  expect_identical(gendet(matrix(.Machine$integer.max, 2, 2), first, "+"), 2^32 - 2)
})

test_that("list matrices hold anything", {
  symbols <- matrix(lapply(letters[1:4], as.name), 2)
  build <- function(op) function(a, b) call(op, a, b)
  expect_identical(gendet(symbols, build("-"), build("*")), quote(a * d - b * c))
  vectors <- matrix(list(1:2, 3:4, 5:6, 7:8), 2)
  expect_identical(gendet(vectors, "-", "*"), c(-8, -8))
  expect_identical(gendet(vectors, pmin, "+"), c(8, 10))
  expect_identical(inner_product(vectors, diag(2), "+", "*")[[2, 1]], c(3, 4))
  expect_null(gendet(matrix(list(NULL), 2, 2), c, c))
  expect_error(gendet(list(1:2), "+", "*"), class = "gendet_error_shape")
})

test_that("arguments are evaluated before a function can keep them", {
  constants <- matrix(lapply(1:9, function(k) function() k), 3)
  lift <- function(op) function(a, b) function() op(a(), b())
  expect_identical(gendet(constants, lift(`+`), lift(`*`))(), 450L)
})

test_that("a function's conditions reach the caller unchanged", {
  mine <- errorCondition("100%s", class = "mine")
  expect_identical(tryCatch(gendet(magic, function(a, b) stop(mine), "*"), error = identity), mine)
  noisy <- function(a, b) {
    warning("careful")
    a - b
  }
  expect_warning(value <- gendet(magic[1:2, ], noisy, "*"), "careful")
  expect_identical(value, 23)
})

test_that("values of the wrong length are reported", {
  twice <- function(a, b) c(a, b)
  expect_error(gendet(magic, "+", twice), "length 2", class = "gendet_error_input")
  expect_error(gendet(magic, function(a, b) NULL, "*"), "NULL", class = "gendet_error_input")
  expect_error(inner_product(magic, magic, twice, "*"), "length 3", class = "gendet_error_input")
})

test_that("too many calls are refused", {
  for (order in c(20, 200)) {
    expect_error(gendet(ones(order), bracket("-"), "*"), class = "gendet_error_too_large")
  }
})
