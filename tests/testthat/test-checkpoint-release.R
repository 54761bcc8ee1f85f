# The fixture holds the first blocks of each stage of these calls, as version 0.1.0 saved them. A
# fresh call would now take another way for most of them.
begun_calls <- function() {
  scrambled <- function(n) outer(1:n, 1:n, function(i, j) (i^2 * j^3 + 7 * i * j + i) %% 101)
  list(
    modular = list(scrambled(21) %% 2),
    content = list(6 * (scrambled(21) - 50), exact = TRUE),
    floating = list(scrambled(21) %% 21 - 10),
    large = list(scrambled(28) %% 2),
    measured = list((scrambled(27) - 50) / 7, tol = 3e-12)
  )
}

stages <- function(folder) unique(sub("-.*", "", basename(saved_blocks(folder))))

test_that("a job that version 0.1.0 began is finished in the way that it was begun", {
  saved <- read.dcf(test_path("fixtures", "checkpoints-half-done.dcf"))
  calls <- begun_calls()
  expect_setequal(saved[, "Call"], names(calls))
  for (name in names(calls)) {
    folder <- withr::local_tempdir()
    own <- saved[saved[, "Call"] == name, ]
    files <- file.path(folder, own[, "File"])
    Map(writeLines, gsub("|", "\n", own[, "Text"], fixed = TRUE), files)
    Sys.setFileTime(files, "2001-01-01")
    begun <- stages(folder)
    blocks <- saved_blocks(folder)
    resumed <- do.call(permanent, c(calls[[name]], checkpoint = folder))
    expect_equal(resumed, do.call(permanent, calls[[name]]), tolerance = 1e-10)
    expect_setequal(stages(folder), begun)
    expect_gt(length(saved_blocks(folder)), length(blocks))
    expect_true(all(file.mtime(blocks) < as.POSIXct("2002-01-01")))
  }
})
