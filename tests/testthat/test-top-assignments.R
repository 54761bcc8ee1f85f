test_that("the best come first, and no more than there are", {
  powers <- by_rows(c(1, 2, 4), c(8, 16, 32), c(64, 128, 256))
  expect_identical(values_of(top_assignments(powers, 3)), c(84, 98, 140))
  expect_identical(values_of(top_assignments(magic, 1e15, "max")), c(24, 18, 15, 15, 12, 6))
  expect_identical(top_assignments(ones(4), 5)[[1]], best_assignment(ones(4)))
  expect_identical(top_assignments(ones(0, 2), 3), list(best_assignment(ones(0, 2))))
})

test_that("ranking agrees with enumeration, dense, sparse or exact", {
  withr::local_seed(1)
  agrees <- function(x) {
    all <- all_matchings(x)
    f <- sample(c("min", "max"), 1)
    totals <- sort(vapply(all[lengths(all) == min(dim(x))], sum, 0), f == "max")
    k <- sample(c(1, 2, 5, 30), 1)
    all(vapply(list(x, pairs_of(x), pairs_of(x, gmp::as.bigq)), function(form) {
      ranked <- tryCatch(top_assignments(form, k, f), gendet_error_infeasible = function(e) list())
      length(ranked) == min(k, length(totals)) && all(vapply(ranked, is_assignment_in, NA, x)) &&
        matches_literal(values_of(ranked), utils::head(totals, k)) &&
        !anyDuplicated(lapply(ranked, `[`, c("row", "col")))
    }, NA))
  }
  expect_identical(Filter(Negate(agrees), small_problems(120)), list())
})

test_that("the second best of a larger problem is the best without one of the first's pairs", {
  withr::local_seed(2)
  for (x in list(matrix(runif(2500), 50), matrix(rnorm(2400), 40), matrix(rexp(2400), 60))) {
    ranked <- top_assignments(x, 100)
    without <- function(row, col) replace(x, cbind(row, col), NA)
    others <- best_assignment(Map(without, ranked[[1]]$row, ranked[[1]]$col))
    expect_identical(ranked[[2]]$value, min(values_of(others)))
    expect_identical(values_of(top_assignments(x, 400))[1:100], values_of(ranked))
  }
})

test_that("exact totals are ranked beyond the doubles", {
  ranked <- top_assignments(gmp::as.bigz(10)^400 + magic, 6)
  excess <- vapply(ranked, function(it) as.double(it$value - 3 * gmp::as.bigz(10)^400), 0)
  expect_identical(excess, c(6, 12, 15, 15, 18, 24))
})

test_that("bad input is refused, and so is a k past the limits", {
  for (k in list(0, 1.5, NA, 1:2, "3")) {
    expect_error(top_assignments(magic, k), "`k`", class = "gendet_error_input")
  }
  expect_error(top_assignments(magic), "`k`", class = "gendet_error_input")
  expect_error(top_assignments(list(magic), 2), class = "gendet_error_input")
  expect_error(top_assignments(diag(-Inf, 2), 2), "infinitely", class = "gendet_error_input")
  expect_error(top_assignments(ones(50), 1e9), "would", class = "gendet_error_too_large")
})
