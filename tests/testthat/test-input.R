test_that("the same numbers give the same answers in every form", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("bit64")
  skip_if_not_installed("tibble")
  forms <- list(
    matrix(as.integer(magic), 3), as.table(magic), as.data.frame(magic), I(magic),
    tibble::as_tibble(as.data.frame(magic)), data.frame(a = magic[, 1], b = I(magic[, 2:3])),
    data.frame(a = c("6", "1", "8"), b = bit64::as.integer64(c(7, 5, 3)), c = c(2, 9, 4)),
    Matrix::Matrix(magic), Matrix::Matrix(magic, sparse = TRUE),
    methods::as(Matrix::Matrix(magic, sparse = TRUE), "TsparseMatrix"),
    gmp::as.bigz(magic), gmp::as.bigq(magic), matrix(paste0(" ", magic, " "), 3),
    noquote(matrix(paste0(magic, "0e-1"), 3)),
    structure(bit64::as.integer64(magic), dim = c(3L, 3L))
  )
  for (x in forms) {
    values <- list(mdet(x), permanent(x), gendet(x, "min", "+"))
    expect_identical(vapply(values, as.double, 1), c(360, 900, 6))
  }
  expect_identical(as.double(permanent(forms)), rep(900, length(forms)))
})

test_that("the Matrix package's implicit entries count", {
  skip_if_not_installed("Matrix")
  for (sparse in c(FALSE, TRUE)) {
    expect_identical(mdet(Matrix::forceSymmetric(Matrix::Matrix(magic, sparse = sparse))), -330)
  }
  expect_identical(permanent(Matrix::Diagonal(5)), 1)
  expect_identical(permanent(Matrix::sparseMatrix(1:3, c(2, 3, 1))), 1)
  expect_identical(mdet(methods::as(c(2L, 1L, 3L), "pMatrix")), -1)
  expect_identical(permanent(Matrix::sparseMatrix(1:2, 1:2, x = c(NA, 1))), NA_real_)
})

test_that("a large sparse matrix is never made dense", {
  skip_if_not_installed("Matrix")
  n <- 30000
  band <- Matrix::bandSparse(n, k = -1:1)
  expect_near(permanent(band, log = TRUE)$modulus, (n + 1) * log((1 + sqrt(5)) / 2) - log(5) / 2)
})

test_that("exact forms keep every digit, sign and missing value", {
  skip_if_not_installed("bit64")
  expect_identical(mdet(7), 7)
  expect_digits(mdet(by_rows(c("100000000000000000001", "1"), c("1e20", "1"))), "1")
  expect_digits(permanent(-gmp::as.bigz(3)^100), -gmp::as.bigz(3)^100)
  expect_digits(permanent(bit64::as.integer64("-9223372036854775807")), "-9223372036854775807")
  missing <- list(gmp::as.bigz(NA), gmp::as.bigq(NA), NA_character_, bit64::NA_integer64_)
  for (x in missing) expect_true(is.na(permanent(x)))
})

test_that("what is not a matrix of numbers is refused", {
  modular <- gmp::as.bigz(3, 7)
  for (x in list(NULL, sum, quote(a), factor(1), Sys.Date(), as.raw(1), matrix(list(1)), modular)) {
    expect_error(permanent(x), class = "gendet_error_input")
  }
  for (x in list(1:4, array(1, c(1, 2, 1, 2)), gmp::as.bigz(1:4), double())) {
    expect_error(permanent(x), class = "gendet_error_shape")
  }
  expect_error(
    mdet(matrix(c("1", "2", "1,5", "4"), 2)), "\\[1, 2\\].*1,5.*dec", class = "gendet_error_input"
  )
  expect_error(mdet(matrix("1e999999999999")), "exponent", class = "gendet_error_input")
  expect_error(permanent(matrix("\xff1")), class = "gendet_error_input")
  expect_error(permanent(structure(as.raw(1:9), class = "bigz", nrow = 1L)), class = "gendet_error")
})

test_that("the input is not changed", {
  x <- gaussian(12)
  copy <- x + 0
  permanent(x)
  mdet(x)
  expect_identical(x, copy)
})

test_that("empty exact input works, and no empty result can stop R", {
  none <- gmp::as.bigz(matrix(0, 0, 0))
  expect_identical(as.character(symdet(none)), "1")
  expect_digits(mdet(none), "1")
  expect_digits(minors(none), character())
  expect_digits(inner_product(matrix("1", 0, 2), matrix("1", 2, 2), "+", "*"), character())
  expect_digits(inner_product(gmp::as.bigz(integer()), gmp::as.bigz(integer()), "+", "*"), "0")
})

test_that("slots that were set by hand give the right value or an input error", {
  skip_if_not_installed("Matrix")
  general <- Matrix::Matrix(magic, sparse = TRUE)
  shapes <- list(general, Matrix::forceSymmetric(general), Matrix::triu(general))
  stores <- c("CsparseMatrix", "RsparseMatrix", "TsparseMatrix", "unpackedMatrix")
  valid <- c(
    unlist(lapply(stores, function(store) lapply(shapes, methods::as, store))),
    general > 2, methods::as(general, "nMatrix"), Matrix::Diagonal(x = 1:3),
    methods::as(c(2L, 3L, 1L), "pMatrix")
  )
  edits <- list(
    function(slot) slot[-1], function(slot) replace(slot, 2, 1000000L),
    function(slot) replace(slot, 2, -5L), function(slot) replace(slot, 2, NA)
  )
  refused <- function(edit, x, name) {
    methods::slot(x, name) <- edit(methods::slot(x, name))
    expect_error(mdet(x), "not a valid", class = "gendet_error_input")
  }
  for (x in valid) {
    for (name in intersect(methods::slotNames(x), c("i", "j", "p", "perm", "x"))) {
      lapply(if (name == "x") edits[1] else edits, refused, x, name)
    }
  }
  unsorted <- spare <- resized <- general
  unsorted@i[1:3] <- 2:0
  resized@Dim <- c(2L, 2L)
  for (x in c(unsorted, resized)) expect_error(permanent(x), class = "gendet_error_input")
  spare@x <- c(spare@x, 5)
  spare@i <- c(spare@i, 0L)
  expect_identical(tryCatch(mdet(spare), gendet_error_input = function(error) 360), 360)
})

test_that("other packages' matrices are named, with the code that converts them", {
  code <- c(
    spam = "as.dgCMatrix.spam", matrix.csr = "SparseM::as.matrix", igraph = "as_adjacency_matrix",
    simple_triplet_matrix = "sparseMatrix.x..2..[$]i", mpfrMatrix = "formatMpfr"
  )
  for (class in names(code)) {
    expect_error(
      mdet(list(magic, structure(list(), class = class))), paste0(class, ">.*", code[[class]]),
      class = "gendet_error_input"
    )
  }
})

test_that("text that is not a number gets its own hint", {
  hints <- c(
    "n/a" = "na.strings", "#DIV/0!" = "na.strings", "$4.50" = "currency", "1+2i" = "complex",
    "1,234.5" = "thousands", "Inf" = "infinite", "1/0" = "denominator", "a + b" = "symdet"
  )
  for (text in names(hints)) {
    expect_error(mdet(matrix(text)), hints[[text]], class = "gendet_error_input")
    expect_error(mdet(data.frame(a = c("1", text), b = 1:2)), hints[[text]])
  }
  expect_error(permanent(list(1, matrix("a"))), "x..2.*symperm", class = "gendet_error_input")
})
