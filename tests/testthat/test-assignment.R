chosen_in <- function(x, best) x[cbind(best$row, best$col)]

test_that("totals agree with clue", {
  skip_if_not_installed("clue")
  withr::local_seed(1)
  for (shape in list(c(1, 5), c(7, 7), c(30, 45), c(260, 260))) {
    for (pool in list(0:3, runif(1e4), rexp(1e4)^8)) {
      x <- drawn_from(pool, shape[[1]], shape[[2]])
      for (f in c("min", "max")) {
        expected <- sum(x[cbind(seq_len(nrow(x)), clue::solve_LSAP(x, maximum = f == "max"))])
        expect_near(best_assignment(x, f)$value, expected)
        expect_near(gendet(t(x), f, "+"), expected)
      }
    }
  }
})

test_that("every pair picks cells that give the definition's value", {
  withr::local_seed(2)
  for (f in c("min", "max")) {
    for (g in c("+", "*", "min", "max")) {
      x <- drawn_from(-6:9 + 0, 5, 4)
      expected <- literal_gendet(x, get(f), get(g))
      for (costs in list(x, t(x))) {
        best <- best_assignment(costs, f, g)
        expect_identical(c(best$value, Reduce(g, chosen_in(costs, best))), rep(expected, 2))
        expect_identical(best$row, sort(unique(best$row)))
        expect_length(unique(best$col), 4)
      }
    }
  }
})

test_that("NA forbids a pair", {
  best <- best_assignment(by_rows(c(NA, -1, 5), c(-4, -9, 0)))
  expect_identical(unclass(best)[1:3], list(value = -5, row = 1:2, col = 2:1))
  expect_identical(best_assignment(by_rows(c(-Inf, 1), c(2, NA)))$value, 3)
})

test_that("exact costs are told apart beyond the doubles", {
  x <- gmp::as.bigz(10)^40 + magic
  expect_identical(best_assignment(x)$col, c(3L, 1L, 2L))
  expect_digits(best_assignment(x)$value, 3 * gmp::as.bigz(10)^40 + 6)
  expect_identical(best_assignment(x, "max", "*")$col, c(2L, 3L, 1L))
  expect_identical(best_assignment(x, "min", "max")$col, c(3L, 1L, 2L))
})

test_that("an infeasible problem names the lines that show why", {
  no_way <- by_rows(c(Inf, 1, Inf), c(Inf, 3, Inf), c(2, Inf, 3))
  expect_identical(gendet(no_way, "min", "+"), Inf)
  error <- expect_error(best_assignment(no_way), class = "gendet_error_infeasible")
  expect_identical(list(error$row, error$col), list(1:2, 2L))
  expect_error(best_assignment(-no_way, "max", "min"), class = "gendet_error_infeasible")
  only_good <- by_rows(c(Inf, Inf, Inf), c(1, NA, NA), c(1, NA, NA))
  expect_identical(expect_error(best_assignment(only_good, "max", "*"))$row, 2:3)
  crowded <- matrix(1, 40, 40)
  crowded[1:28, 1:13] <- NA
  expect_snapshot(error = TRUE, {
    best_assignment(no_way)
    best_assignment(rbind(Ada = c(1, 2, 3), Ben = NA))
    best_assignment(crowded)
  })
})

test_that("an empty problem has the identity for its value", {
  best <- best_assignment(ones(0, 3))
  expect_identical(unclass(best)[1:3], list(value = 0, row = integer(), col = integer()))
})

test_that("other operators and complex costs are refused", {
  expect_error(best_assignment(magic, "+"), "`f`", class = "gendet_error_input")
  expect_error(best_assignment(magic, "min", paste), "`g`", class = "gendet_error_input")
  expect_error(best_assignment(magic * 1i), "complex", class = "gendet_error_input")
  undefined <- by_rows(c(0, -1), c(1, Inf))
  expect_error(best_assignment(undefined, "min", "*"), class = "gendet_error_input")
})

test_that("sparse problems agree with clue, in both oblong shapes", {
  skip_if_not_installed("clue")
  withr::local_seed(3)
  for (shape in list(c(40, 40), c(30, 45), c(120, 121))) {
    for (pool in list(0:3, rnorm(1e4), rexp(1e4)^8)) {
      x <- drawn_from(pool, shape[[1]], shape[[2]])
      x[runif(length(x)) < 0.85 & row(x) != col(x)] <- NA
      shifted <- x - min(x, na.rm = TRUE)
      shifted[is.na(x)] <- 2 * sum(diag(shifted)) + 1
      expected <- sum(x[cbind(seq_len(nrow(x)), clue::solve_LSAP(shifted))])
      expect_near(best_assignment(pairs_of(x))$value, expected)
      expect_near(best_assignment(pairs_of(-t(x)), "max")$value, -expected)
    }
  }
})

test_that("a partial assignment is the best of the largest, dense, sparse or exact", {
  withr::local_seed(4)
  agrees <- function(x) {
    f <- sample(c("min", "max"), 1)
    g <- sample(c("+", "min", "max", if (all(x < 100, na.rm = TRUE)) "*"), 1)
    if (g == "*") x <- round(x, 2)
    all <- all_matchings(x)
    largest <- all[lengths(all) == max(lengths(all))]
    identity <- c("+" = 0, "*" = 1, min = Inf, max = -Inf)[[g]]
    expected <- get(f)(vapply(largest, Reduce, 0, f = get(g), init = identity))
    forms <- list(x, pairs_of(x), pairs_of(x, gmp::as.bigq))
    all(vapply(forms, function(form) {
      best <- best_assignment(form, f, g, partial = TRUE)
      is_assignment_in(best, x) && length(best$row) == max(lengths(all)) &&
        matches_literal(as.double(best$value), expected)
    }, NA))
  }
  expect_identical(Filter(Negate(agrees), small_problems(150)), list())
})

test_that("a cost for the unmatched gives the best total, however few its pairs", {
  withr::local_seed(5)
  agrees <- function(x) {
    f <- sample(c("min", "max"), 1)
    cost <- sample(c(-1, 0, 1, 1.5, 1e18), 1)
    totals <- vapply(all_matchings(x), function(it) sum(it, cost * (min(dim(x)) - length(it))), 0)
    all(vapply(list(x, pairs_of(x), pairs_of(x, gmp::as.bigq)), function(form) {
      best <- best_assignment(form, f, unmatched_cost = cost)
      is_assignment_in(best, x) && matches_literal(as.double(best$value), get(f)(totals))
    }, NA))
  }
  expect_identical(Filter(Negate(agrees), small_problems(150)), list())
})

test_that("the result says who is left", {
  crowded <- by_rows(c(4, NA, NA), c(3, NA, NA), c(1, 9, 8))
  expect_error(best_assignment(crowded), "partial", class = "gendet_error_infeasible")
  expect_identical(
    c(unclass(best_assignment(crowded, partial = TRUE))),
    list(
      value = 11, row = 2:3, col = c(1L, 3L), cost = c(3, 8), unmatched = list(row = 1L, col = 2L)
    )
  )
  cheap <- best_assignment(crowded, partial = TRUE, unmatched_cost = 5)
  expect_identical(list(cheap$value, cheap$unmatched), list(11, list(row = 1:2, col = 2:3)))
  expect_identical(best_assignment(magic)$unmatched, list(row = integer(), col = integer()))
  expect_identical(best_assignment(t(1:3))$unmatched, list(row = integer(), col = 2:3))
  expect_digits(best_assignment(gmp::as.bigz(crowded), unmatched_cost = 2.5)$value, "6")
  seventh <- gmp::as.bigq(1, 7)
  expect_digits(best_assignment(gmp::as.bigz(magic), unmatched_cost = seventh)$value, "3/7")
})

test_that("a huge cost that can't be avoided leaves the other pairs their best", {
  withr::local_seed(6)
  for (huge in c(1e12, 1e18, .Machine$double.xmax)) {
    expect_identical(best_assignment(by_rows(c(huge, 1), c(huge, 50)))$col, 2:1)
    x <- matrix(runif(3600), 60)
    x[runif(3600) < 0.5] <- NA
    x[, 1] <- NA
    expected <- best_assignment(x, partial = TRUE)$cost
    x[is.na(x)] <- huge
    for (best in list(best_assignment(x), best_assignment(pairs_of(t(x))))) {
      expect_identical(sort(best$cost), c(sort(expected), huge))
    }
    x[, 1] <- huge / 2
    expect_identical(sort(-best_assignment(-x, "max")$cost), c(sort(expected), huge / 2))
  }
  penalised <- matrix(sample(1000, 3600, TRUE), 60) / 1024 + 2^42 * (runif(3600) < 0.97)
  exactly <- best_assignment(gmp::as.bigq(penalised))
  expect_digits(sum(gmp::as.bigq(best_assignment(penalised)$cost)), exactly$value)
  cancelling <- by_rows(c(1e18, NA, NA), c(NA, 3, NA), c(NA, NA, -1e18))
  expect_identical(best_assignment(cancelling)$value, 3)
  expect_warning(best_assignment(matrix(1e308, 2, 2)), class = "gendet_warning_range")
})

test_that("shifted scores are matched in order, on any threads and kernel", {
  withr::local_seed(7)
  treated <- rnorm(1200, 0.5)
  control <- rnorm(1200)
  best <- best_assignment(outer(treated, control, "-")^2)
  expect_identical(best$col[order(treated)], order(control))
  distances <- abs(outer(treated, control, "-"))
  best <- best_assignment(distances)
  expect_near(best$value, sum(abs(sort(treated) - sort(control))), 1e-13)
  withr::local_options(gendet.threads = 1, gendet.simd = "scalar")
  expect_identical(best_assignment(distances)$col, best$col)
  distances[1:3, -(1:2)] <- NA
  expect_identical(expect_error(best_assignment(distances), "partial")$row, 1:3)
})

test_that("the choice among ties is that of the first release", {
  ties <- outer(1:300, 1:310, function(i, j) (i * i * j + 7 * j * j + i %/% 3) %% 101 %/% 3)
  fingerprint <- function(best) sum(as.double(best$row) * best$col)
  found <- best_assignment(list(ties, t(ties), ties[, 1:300], ties[1:9, 1:9] %% 2))
  expect_identical(vapply(found, fingerprint, 0), c(7842810, 7842810, 7483391, 234))
})

test_that("a batch gives a list of what each problem gives", {
  withr::local_seed(8)
  names <- list(c("a", "b"), c("x", "y", "z"), c("first", "second"))
  for (entries in list(runif(12), sample(12), runif(12) < 0.5, paste0(sample(12), "/7"))) {
    stack <- array(entries, c(2, 3, 2), names)
    each <- list(first = best_assignment(stack[, , 1]), second = best_assignment(stack[, , 2]))
    expect_identical(best_assignment(stack), each)
  }
  mixed <- list(magic, hilbert(3), allowed_pairs(1:2, c(2, 2), 2:1), as.data.frame(magic), ones(0))
  each <- lapply(mixed, best_assignment, partial = TRUE)
  expect_identical(best_assignment(mixed, partial = TRUE), each)
  expect_error(best_assignment(mixed), "`x[[3]]`", fixed = TRUE, class = "gendet_error_infeasible")
  expect_identical(best_assignment(list()), list())
  many <- array(sample(5, 16 * 3000, TRUE), c(4, 4, 3000))
  expect_identical(values_of(best_assignment(many)), gendet(many, "min", "+"))
})

test_that("the rules for unmatched rows are checked", {
  for (cost in list(NA, Inf, 1:2, "5", TRUE)) {
    expect_error(best_assignment(magic, unmatched_cost = cost), class = "gendet_error_input")
  }
  expect_error(best_assignment(magic, g = "*", unmatched_cost = 1), class = "gendet_error_input")
  expect_error(best_assignment(magic, partial = NA), "`partial`", class = "gendet_error_input")
  expect_error(best_assignment(magic, "min", "+", TRUE), "empty", class = "gendet_error_input")
})
