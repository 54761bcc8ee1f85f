contents <- function(folder) {
  files <- list.files(folder, all.files = TRUE, no.. = TRUE, full.names = TRUE)
  list(tools::md5sum(files), file.mtime(files))
}

# Sets the files' times far back, so that any later write shows.
age <- function(files) Sys.setFileTime(files, "2001-01-01")
is_old <- function(files) file.mtime(files) < as.POSIXct("2002-01-01")

test_that("a checkpoint changes no bit, and only damaged blocks are computed again", {
  withr::local_seed(1)
  folder <- file.path(withr::local_tempfile(), "my job")
  x <- gaussian(24)
  expected <- permanent(x)
  expect_identical(permanent(x, checkpoint = folder), expected)
  blocks <- saved_blocks(folder)
  expect_gt(length(blocks), 5)
  writeLines(sub("^.", "0", readLines(blocks[[1]])), blocks[[1]])
  writeLines(character(), blocks[[2]])
  file.copy(blocks[[5]], blocks[[3]], overwrite = TRUE)
  writeBin(as.raw(0:255), blocks[[4]])
  writeLines(readLines(blocks[[5]]), blocks[[5]], sep = "\r\n")
  age(blocks)
  expect_identical(permanent(x, checkpoint = folder), expected)
  expect_identical(which(!is_old(blocks)), 1:4)
})

test_that("exact jobs, and each precision of a floating one, are saved", {
  withr::local_seed(2)
  x <- round(1000 * gaussian(22))
  for (settings in list(list(exact = TRUE), list(tol = 1e-15))) {
    folder <- withr::local_tempfile()
    run <- function(...) do.call(permanent, c(list(x / 8, ...), settings))
    expect_identical(run(checkpoint = folder), run())
    age(saved_blocks(folder))
    expect_identical(run(checkpoint = folder), run())
    expect_true(length(saved_blocks(folder)) > 2 && all(is_old(saved_blocks(folder))))
  }
})

test_that("a folder that is not this job's is refused, and left untouched", {
  withr::local_seed(3)
  folder <- withr::local_tempfile()
  x <- gaussian(12)
  permanent(x, checkpoint = folder)
  refused <- function(code, about) {
    before <- contents(folder)
    expect_error(code, about, class = "gendet_error_storage")
    expect_identical(contents(folder), before)
  }
  refused(permanent(x + diag(1e-15, 12), checkpoint = folder), "another job")
  refused(permanent(x, exact = TRUE, checkpoint = folder), "another job")
  refused(permanent(magic, checkpoint = folder), "another job")
  label <- list.files(folder, "^job", full.names = TRUE)
  refused(permanent(x, checkpoint = label), "can't be read")
  writeLines("gendet checkpoint format 2", label)
  refused(permanent(x, checkpoint = folder), "later version")
  file.rename(label, file.path(folder, "thesis.tex"))
  refused(permanent(x, checkpoint = folder), "thesis.tex")
})

test_that("a refused job claims no folder", {
  folder <- withr::local_tempfile()
  expect_error(permanent(gaussian(60), checkpoint = folder), class = "gendet_error_too_large")
  expect_false(file.exists(folder))
})

test_that("folders of format 1 resume, with nothing computed again", {
  x <- outer(1:21, 1:21, function(i, j) (i * i * j + 3 * j * j + i) %% 23 - 11)
  calls <- list(
    real = list(x / 7), twofold = list(
      x / 7 + 1i * t(x), tol = 1e-15
    ), exact = list(x, exact = TRUE)
  )
  saved <- read.dcf(test_path("fixtures", "checkpoints-format-1.dcf"))
  for (name in names(calls)) {
    folder <- withr::local_tempdir()
    files <- file.path(folder, saved[saved[, "Call"] == name, "File"])
    Map(writeLines, gsub("|", "\n", saved[saved[, "Call"] == name, "Text"], fixed = TRUE), files)
    age(files)
    resumed <- do.call(permanent, c(calls[[name]], checkpoint = folder))
    expect_equal(resumed, do.call(permanent, calls[[name]]))
    expect_true(all(is_old(list.files(folder, full.names = TRUE))))
  }
})

test_that("a job killed outright resumes, and keeps its finished blocks", {
  skip_without_processes()
  folder <- withr::local_tempfile()
  x <- slow_matrix()
  expect_error(in_new_r(x = x, folder = folder, function(x, folder) {
    # Or a poll could ask for it while it is being evaluated.
    force(folder)
    at_each_poll(permanent(x, checkpoint = folder), function() {
      if (length(list.files(folder, "block$")) >= 5) tools::pskill(Sys.getpid(), tools::SIGKILL)
    })
  }), "killed")
  finished <- saved_blocks(folder)
  age(finished)
  expect_identical(permanent(x, checkpoint = folder), permanent(x))
  expect_true(all(is_old(finished)))
  expect_gt(length(saved_blocks(folder)), length(finished))
})

test_that("a folder keeps its name in the C locale", {
  skip_without_processes()
  parent <- withr::local_tempdir()
  name <- charToRaw("jos\u00e9")
  made <- in_new_r(parent = parent, name = name, env = c(LC_ALL = "C"), function(parent, name) {
    folder <- file.path(parent, rawToChar(name))
    permanent(matrix(sin(1:676), 26), checkpoint = folder)
    Encoding(folder) <- "UTF-8"
    permanent(matrix(sin(1:676), 26), checkpoint = folder)
    lapply(list.files(parent), charToRaw)
  })
  expect_identical(made, list(name))
})
