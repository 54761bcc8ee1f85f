# Every route between R and Rust, under conditions that break careless native code.

test_that("nothing is left unprotected from the garbage collector", {
  skip_on_cran()
  for (code in crossings) {
    expected <- eval(code)
    gctorture2(7)
    value <- tryCatch(eval(code), finally = gctorture2(0))
    expect_identical(value, expected)
  }
})

test_that("forked children work, on threads too, after the parent has used its own", {
  skip_on_cran()
  skip_on_os("windows")
  withr::local_options(gendet.threads = 2)
  expected <- lapply(crossings, eval, environment())
  expect_identical(parallel::mclapply(crossings, eval, environment(), mc.cores = 2), expected)
  withr::local_options(gendet.threads = NULL)
  threads <- parallel::mclapply(1:2, function(i) gendet_info()$threads, mc.cores = 2)
  expect_identical(threads, list(1L, 1L))
})

test_that("a time limit stops a call, as it would stop R code", {
  x <- matrix(sin(1:1600)^3, 40)
  withr::defer(setTimeLimit())
  limited <- function() {
    setTimeLimit(cpu = 0.1, transient = TRUE)
    permanent(x)
  }
  expect_error(limited(), "time limit")
  expect_identical(permanent(magic), 900)
})

test_that("long work shows a bar only when asked, and a stopped bar stays where it was", {
  skip_without_processes()
  bars <- in_new_r(function() {
    options(cli.progress_show_after = 0)
    lapply(c(TRUE, FALSE), function(wanted) {
      options(gendet.progress = wanted)
      shown <- character()
      until <- proc.time()[["user.self"]] + 0.5
      stop_late <- function() {
        if (length(shown) > 0 || (!wanted && proc.time()[["user.self"]] > until)) stop("enough")
      }
      try(silent = TRUE, withCallingHandlers(
        at_each_poll(permanent(matrix(sin(1:1600)^3, 40)), stop_late),
        message = function(bar) shown <<- c(shown, conditionMessage(bar))
      ))
      paste(shown, collapse = "")
    })
  })
  expect_match(bars[[1]], "[0-9]% [|] [0-9]+:[0-9]{2}:[0-9]{2} left")
  expect_false(grepl("100%", bars[[1]], fixed = TRUE))
  expect_identical(bars[[2]], "")
})

test_that("a result that R has no room for is an error, and leaks nothing", {
  skip_without_processes()
  skip_if_not(file.exists("/proc/self/statm"))
  outcome <- in_new_r(function() {
    resident_mb <- function() scan("/proc/self/statm", quiet = TRUE)[[2]] * 4096 / 2^20
    mem.maxVSize(100)
    column <- matrix(1, 4000)
    refused <- function(i) {
      error <- tryCatch(inner_product(column, t(column), "+", "*"), error = identity)
      list(message = conditionMessage(error), mb = resident_mb())
    }
    lapply(1:4, refused)
  })
  expect_match(outcome[[4]]$message, "vector memory")
  expect_lt(outcome[[4]]$mb - outcome[[1]]$mb, 100)
})
