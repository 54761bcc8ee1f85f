skip_if_not_installed("Matrix")

log_modulus <- function(x, ...) expect_silent(mdet(x, log = TRUE, ...))$modulus
shipped <- function(name) get(utils::data(list = name, package = "Matrix", envir = environment()))
laplacian_of <- function(w) Matrix::Diagonal(x = Matrix::rowSums(w)) - w

test_that("the matrices that ship with Matrix agree with its determinant()", {
  design <- shipped("KNex")$mm
  lagged <- function(w) Matrix::Diagonal(nrow(w)) - 0.95 * w
  harwell <- function(file) system.file("external", file, package = "Matrix")
  matrices <- list(
    lagged(shipped("USCounties")), lagged(shipped("wrld_1deg")), Matrix::crossprod(design),
    shipped("USCounties") - Matrix::Diagonal(3111, 0.3), shipped("CAex") + Matrix::Diagonal(72),
    Matrix::readMM(harwell("lund_a.mtx")), Matrix::readMM(harwell("pores_1.mtx")),
    Matrix::readHB(harwell("utm300.rua"))
  )
  for (x in matrices) {
    truth <- Matrix::determinant(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"))
    expect_near(unlist(expect_silent(mdet(x, log = TRUE))), c(truth$modulus, truth$sign), 1e-9)
  }
})

test_that("sparse agrees with dense and exact, on any kind of pattern", {
  withr::local_seed(1)
  graph <- function(n) {
    w <- Matrix::rsparsematrix(n, n, nnz = 2 * n, rand.x = function(k) sample(9, k, TRUE))
    w + Matrix::t(w)
  }
  kinds <- list(
    definite = function(n) laplacian_of(graph(n)) + Matrix::Diagonal(n),
    indefinite = function(n) graph(n) - Matrix::Diagonal(n, 3),
    saddle = function(n) {
      constraints <- (graph(n) + Matrix::Diagonal(n))[1:20, ]
      rbind(
        cbind(laplacian_of(graph(n)) + Matrix::Diagonal(n), Matrix::t(constraints)),
        cbind(constraints, Matrix::Matrix(0, 20, 20))
      )
    },
    shuffled = function(n) (graph(n) + Matrix::Diagonal(x = seq_len(n)))[sample(n), sample(n)],
    singular = function(n) laplacian_of(graph(n))[sample(n), ],
    repeated = function(n) (graph(n) + Matrix::Diagonal(n))[c(7, 2:n), ]
  )
  for (kind in names(kinds)) {
    for (n in c(40, 90, 170)) {
      x <- kinds[[kind]](n)
      # Adding one row to all the others keeps the determinant, and twice that leaves no zero.
      mixing <- (diag(nrow(x)) + lower.tri(diag(nrow(x)))) %*% (upper.tri(x, TRUE) + 0)
      truth <- mdet(mixing %*% as.matrix(x), exact = TRUE)
      expect_digits(mdet(x, exact = TRUE), truth)
      expect_identical(truth == 0, kind %in% c("singular", "repeated"), label = kind)
      expect_near(expect_silent(mdet(x)), as.double(truth))
      # Not integers, and so past the reach of exact arithmetic.
      found <- with_warnings(mdet(x / 1024))
      if (length(found$warnings) == 0) {
        expect_near(found$value, as.double(truth / gmp::as.bigz(1024)^nrow(x)))
      } else {
        expect_true(truth == 0 || found$warnings == "gendet_warning_range", label = kind)
      }
    }
  }
})

test_that("grids meet their eigenvalues, definite or not, real or complex, whatever the threads", {
  side <- 70
  path <- tridiagonal(side, 0, 1)
  w <- kronecker(path, Matrix::Diagonal(side)) + kronecker(Matrix::Diagonal(side), path)
  values <- c(outer(2 * cos(1:side * pi / (side + 1)), 2 * cos(1:side * pi / (side + 1)), "+"))
  for (shift in c(4.5, 3.997, 0.37, -5)) {
    x <- w - Matrix::Diagonal(side^2, shift)
    found <- expect_silent(mdet(x, log = TRUE))
    expect_near(unlist(found), c(sum(log(abs(values - shift))), prod(sign(values - shift))), 1e-10)
    expect_identical(withr::with_options(list(gendet.threads = 1), mdet(x, log = TRUE)), found)
  }
  x <- as.matrix(w[1:280, 1:280]) - diag(0.3 + 0.1i, 280)
  expect_near(expect_silent(mdet(x)), prod(eigen(x, only.values = TRUE)$values))
})

test_that("trees, wheels and arrows make no fill, and keep their exact values", {
  withr::local_seed(2)
  withr::local_options(gendet.max_gb = 0.1)
  n <- 20000
  undirected <- function(from, to) Matrix::sparseMatrix(c(from, to), c(to, from), x = 1)
  tree <- laplacian_of(undirected(2:n, ceiling(runif(n - 1) * 1:(n - 1))))
  expect_identical(c(mdet(tree[-1, -1]), mdet(tree)), c(1, 0))
  wheel <- laplacian_of(undirected(c(1:3000, 1:3000), c(2:3000, 1, rep(3001, 3000))))
  expect_digits(mdet(wheel[-1, -1], exact = TRUE), gmp::lucnum(6000) - 2)
  groups <- Matrix::sparseMatrix(1:(3 * n), rep(1:n, each = 3), x = 1)
  equations <- Matrix::crossprod(cbind(1, groups)) + Matrix::Diagonal(x = c(0, rep(0.5, n)))
  expect_near(log_modulus(equations), n * log(3.5) + log(3 * n - 9 * n / 3.5), 1e-11)
})

test_that("a nearly singular precision gets its value or a warning", {
  withr::local_seed(3)
  n <- 500
  cycle <- Matrix::sparseMatrix(1:n, c(2:n, 1), x = 1)
  for (gap in 2^-c(10, 30, 50)) {
    x <- laplacian_of(cycle + Matrix::t(cycle)) + Matrix::Diagonal(n, gap)
    expect_near(log_modulus(x), sum(log(4 * sin(0:(n - 1) * pi / n)^2 + gap)))
  }
  x <- laplacian_of(cycle + Matrix::t(cycle)) / 8
  found <- with_warnings(mdet(x))
  expect_true(found$value == 0 || "gendet_warning_accuracy" %in% found$warnings)
})

test_that("too much fill-in is refused, and named as the cause", {
  withr::local_seed(4)
  withr::local_options(gendet.max_gb = 0.05)
  scattered <- Matrix::rsparsematrix(2e4, 2e4, nnz = 1e5) + Matrix::Diagonal(2e4)
  for (exact in c(FALSE, TRUE)) {
    expect_error(mdet(scattered, exact = exact), "fill-in", class = "gendet_error_too_large")
  }
})
