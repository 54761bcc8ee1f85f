hours <- rbind(Ada = c(paint = 4, wire = 2, plumb = 8), Ben = c(4, 3, 7), Cy = c(3, 1, NA))

test_that("printing uses the names, and stops early", {
  expect_snapshot({
    best_assignment(hours)
    print(best_assignment(hilbert(4), "max", "*"), n = 2)
    best_assignment(ones(0))
  })
})

test_that("printing tells costs apart, and lists who is left", {
  expect_snapshot({
    best_assignment(diag(c(1250000.5, 1250000.25)), "max")
    best_assignment(diag(c(1e18, 0.5)), "max")
    best_assignment(hours, unmatched_cost = 3.5)
    print(best_assignment(t(1:5000 / 3)), digits = 3)
    print(allowed_pairs(c("a", "b", "b"), c(1, 1, 2000), c(0.5, NA, 2)), n = 2)
  })
})

test_that("the data frame has a row for each pair", {
  expect_identical(
    as.data.frame(best_assignment(hours[1:2, ])),
    data.frame(
      row = 1:2, col = 2:1, cost = c(2, 4),
      row_name = c("Ada", "Ben"), col_name = c("wire", "paint")
    )
  )
  expect_identical(
    as.data.frame(best_assignment(hilbert(2))), data.frame(row = 1:2, col = 2:1, cost = "1/2")
  )
})

test_that("the plot outlines the chosen cells, and leaves the margins alone", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  margins <- graphics::par("mai")
  for (x in list(hours, hilbert(3), ones(1), diag(3) == 1, outer(1:60, 1:70), diag(2) - Inf)) {
    best <- best_assignment(x)
    expect_identical(expect_invisible(plot(best)), best)
    drawn <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
    outlines <- Find(function(step) identical(step[[1]]$name, "C_rect"), drawn)
    expect_identical(list(outlines[[2]], outlines[[3]]), list(best$col - 0.5, best$row - 0.5))
  }
  months <- matrix(1:24, 2, dimnames = list(NULL, month.name))
  expect_no_error(plot(best_assignment(months), main = quote(alpha), zlim = c(0, 2)))
  expect_identical(graphics::par("mai"), margins)
  expect_error(plot(best_assignment(ones(0))), class = "gendet_error_input")
})

# The arguments of the last plot's last call to this routine.
drawn_by <- function(routine) {
  steps <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  Find(function(step) identical(step[[1]]$name, routine), steps, right = TRUE)[-1]
}

test_that("the plot shades better entries darker, and writes them in", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  x <- by_rows(c(1, 1250000.25), c(NA, 3))
  for (costs in list(x, pairs_of(x))) {
    plot(best_assignment(costs), col = c("white", "grey", "black"))
    expect_equal(c(drawn_by("C_image")[[3]]), c(2, 0, NA, 1))
    expect_identical(drawn_by("C_text")[[2]], c("1", "1250000.25", "3"))
  }
})

test_that("the plot of a large sparse result has a bounded number of marks, in the right places", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  n <- 60000
  plot(best_assignment(allowed_pairs(1:n, n:1, sqrt(1:n))))
  marks <- drawn_by("C_plotXY")[[1]]
  expect_length(marks$x, 300)
  expect_identical(unique(marks$x + marks$y), n + 1)
})
