test_that("errors are classed and name the user's call", {
  error <- expect_error(mdet(NULL), class = "gendet_error_input")
  expect_s3_class(error, "gendet_error")
  expect_identical(error$call, quote(mdet(NULL)))
  expect_identical(expect_error(permanent(magic, log = 2))$call, quote(permanent(magic, log = 2)))
})

test_that("the user's text is never a template", {
  for (text in c("5%s%n", "{stop()}")) {
    expect_error(mdet(matrix(text)), text, fixed = TRUE, class = "gendet_error_input")
  }
})

test_that("a missing argument is named, in the user's call", {
  folder <- withr::local_tempdir()
  calls <- alist(
    mdet(), permanent(), minors(), laplace(), orientation(), simplex_volume(), best_assignment(),
    symdet(), n_terms(), detguide(), minidetguide(), symbol_matrix(), confirm_formula(),
    anewdetguide(3), write_formula(symdet(2)), retrieve(storage = folder),
    confirm.det(magic, storage = folder)
  )
  for (code in calls) {
    error <- expect_error(eval(code), "is missing", class = "gendet_error_input")
    expect_identical(error$call, code)
  }
})

test_that("a batch's one range warning tells of every item that it covers", {
  tiny <- diag(1e-200, 2)
  for (compute in c(mdet, permanent)) {
    expect_warning(
      compute(list(tiny, matrix(Inf), tiny, tiny)), "2\\]\\].*infinite.*1e-400.*2 more.*log",
      class = "gendet_warning_range"
    )
  }
})

test_that("a total that overflows says so", {
  expect_warning(gendet(matrix(1e308, 2, 2), "min", "+"), class = "gendet_warning_range")
  expect_warning(best_assignment(matrix(1e308, 2, 2)), class = "gendet_warning_range")
  expect_silent(gendet(matrix(Inf, 2, 2), "min", "+"))
})

test_that("a stray argument is met with the one that was meant", {
  meant <- function(code, name) expect_error(code, name, fixed = TRUE, class = "gendet_error_input")
  meant(laplace(magic, 1), "`row =`")
  meant(laplace(magic, column = 1), "mean `col =`")
  meant(mdet(magic, logarithm = stop("never evaluated")), "mean `log =`")
  meant(mdet(magic, exa = TRUE), "mean `exact =`")
  meant(permanent(magic, chekpoint = "folder"), "mean `checkpoint =`")
  meant(mdet(magic, colour = 1), "in full: `exact =`")
})
