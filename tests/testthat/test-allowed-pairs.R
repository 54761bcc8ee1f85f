test_that("only the listed pairs are allowed, and a zero is a cost", {
  expect_identical(best_assignment(allowed_pairs(1:3, c(1, 3, 2), c(10, 1, 7)))$value, 18)
  square <- function(cost) allowed_pairs(c(1, 1, 2, 2), c(1, 2, 1, 2), cost)
  expect_identical(best_assignment(square(c(0, 1, 1, 0)))$col, 1:2)
  expect_identical(best_assignment(square(c(NA, 1, 1, 0)))$col, 2:1)
  expect_digits(best_assignment(square(c("1/3", "1", "1", "0.5")))$value, "5/6")
  expect_identical(best_assignment(allowed_pairs(integer(), integer(), numeric()))$value, 0)
})

test_that("the stored entries of a sparse matrix are its pairs", {
  skip_if_not_installed("Matrix")
  sparse <- Matrix::sparseMatrix(1:3, c(1, 3, 2), x = c(10, 0, 7))
  rownames(sparse) <- letters[1:3]
  best <- best_assignment(allowed_pairs(sparse))
  expect_identical(list(best$value, as.data.frame(best)$row_name), list(17, letters[1:3]))
  expect_identical(best_assignment(sparse)$value, 0)
  symmetric <- Matrix::sparseMatrix(1, 2, x = 5, dims = c(2, 2), symmetric = TRUE)
  expect_identical(best_assignment(allowed_pairs(symmetric))$value, 10)
})

test_that("text and factors are names, in order of appearance or of the levels", {
  pairs <- allowed_pairs(c("q", "q", "p"), factor(c("u", "v", "u"), c("w", "v", "u")), c(1, 5, 2))
  expect_identical(dimnames(pairs), list(c("q", "p"), c("w", "v", "u")))
  expect_identical(as.data.frame(best_assignment(pairs))$col_name, c("v", "u"))
  expect_identical(dim(allowed_pairs(2, 3, 1)), 2:3)
  expect_identical(best_assignment(allowed_pairs(1, 2, 1, dim = c(1, 3)))$unmatched$col, c(1L, 3L))
})

test_that("bad pairs get an error that names the item", {
  expect_snapshot(error = TRUE, {
    allowed_pairs(c(1, 0), 1:2, 1:2)
    allowed_pairs(1:2, c(1, 2.5), 1:2)
    allowed_pairs(c("a", NA), 1:2, 1:2)
    allowed_pairs(1:2, 1:3, 1:2)
    allowed_pairs(c("a", "b", "a"), c(2, 2, 2), 1:3)
    allowed_pairs(1:3, 1:3, 1:3, dim = c(2, 3))
    allowed_pairs(1, 1, 1i)
    allowed_pairs(magic)
  })
  for (row in list(NA, NaN, Inf, -1, 3e9, TRUE, list(1), Sys.Date())) {
    expect_error(allowed_pairs(row, 1, 1), "`row", class = "gendet_error_input")
  }
  expect_error(allowed_pairs(1, 1, "n/a"), "n/a", class = "gendet_error_input")
  expect_error(allowed_pairs(2e9, 1, 1), class = "gendet_error_too_large")
  for (change in list(list(row = 2:3), list(row = c(1L, 1L), col = c(1L, 1L)), list(cost = 1))) {
    edited <- utils::modifyList(allowed_pairs(1:2, 1:2, 1:2), change)
    expect_error(best_assignment(edited), "changed", class = "gendet_error_input")
  }
})

test_that("large problems are never made dense", {
  withr::local_options(gendet.max_gb = 0.1)
  withr::local_seed(1)
  n <- 1e5
  # Each row would rather take the next column, but the last can't.
  chain <- allowed_pairs(c(1:n, 2:n - 1), c(1:n, 2:n), rep(2:1, c(n, n - 1)))
  expect_identical(best_assignment(chain)$value, 2 * n)
  expect_identical(best_assignment(chain, "min", "max")$value, 2)
  expect_identical(best_assignment(chain, unmatched_cost = 3)$value, n + 2)
  stuck <- allowed_pairs(c(1:n, 3:n), c(1, 2:n - 1, 3:n), runif(2 * n - 2))
  error <- expect_error(best_assignment(stuck), "partial", class = "gendet_error_infeasible")
  expect_identical(list(error$row, error$col), list(1:2, 1L))
  expect_length(best_assignment(stuck, "max", partial = TRUE)$row, n - 1)
})
