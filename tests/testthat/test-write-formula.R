skip_if_not_installed("withr")

written <- function(formula, ending, ...) {
  file <- withr::local_tempfile(fileext = ending)
  readLines(write_formula(formula, file, ...), encoding = "UTF-8")
}

odd_names <- function() {
  names <- c("`<script>`", "`a&b_#%$~^{}\\\\`", "`x\\n- y`", "`\u00e9\u03b1\u4e2d`")
  symdet(matrix(names, 2))
}

test_that("text has one line for each term", {
  lines <- grep("^[+-]", written(symdet(6, TRUE), ".txt"), value = TRUE)
  terms <- as.data.frame(symdet(6, TRUE))
  expect_identical(as.integer(sub(".*# ", "", lines)), terms$line)
  v <- toeplitz(c(9, 2, 3, 5, 7, 1))
  expect_equal(sum(vapply(str2expression(lines), eval, 0, list(v = v))), det(v))
  expect_length(grep("^[+-]", written(odd_names(), ".txt")), 2)
  expect_length(grep("^[+-]", written(symdet(matrix("0")), ".txt")), 0)
})

test_that("R code can be sourced", {
  set.seed(39)
  v <- gaussian(6)
  expect_equal(eval(str2expression(written(symdet(6), ".R"))), det(v))
  expect_identical(eval(str2expression(written(symdet(matrix("0")), ".r"))), 0)
})

test_that("the format goes by the ending, unless it is given", {
  text <- written(symdet(7), ".txt")
  expect_identical(written(symdet(7), ".html", format = "text"), text)
  file <- withr::local_tempfile(fileext = ".TXT.gz")
  expect_invisible(write_formula(symdet(7), file))
  expect_identical(readBin(file, "raw", 2), as.raw(c(0x1f, 0x8b)))
  expect_identical(readLines(file), text)
  expect_error(written(symdet(2), ".pdf"), "format", class = "gendet_error_input")
  expect_error(written(symdet(2), ".txt", format = "pdf"), "format", class = "gendet_error_input")
})

test_that("a page is self-contained and valid, and names stay text", {
  page <- written(odd_names(), ".html")
  expect_match(page, "&lt;script&gt;", all = FALSE)
  expect_false(any(grepl("<script|src=|href=|url[(]", page)))
  expect_length(grep("^<p>", written(symdet(4, TRUE), ".htm")), 17)
  skip_on_cran()
  skip_if_not(nzchar(Sys.which("tidy")) && Sys.info()[["sysname"]] == "Linux")
  for (formula in list(odd_names(), symdet(4, TRUE))) {
    file <- write_formula(formula, withr::local_tempfile(fileext = ".html"))
    expect_identical(system2("tidy", c("-q", "-e", shQuote(file))), 0L)
  }
})

test_that("LaTeX compiles, and breaks across lines and pages", {
  skip_on_cran()
  skip_if_not(nzchar(Sys.which("pdflatex")))
  withr::local_dir(withr::local_tempdir())
  compile <- function() {
    log <- system2("pdflatex", c("-interaction=nonstopmode", "formula.tex"), stdout = TRUE)
    expect_null(attr(log, "status"))
    expect_false(any(grepl("Overfull", log)))
    log
  }
  for (formula in list(odd_names(), symdet(matrix("3^500*x")), head(symdet(60, TRUE), 40))) {
    write_formula(formula, "formula.tex")
    log <- compile()
  }
  expect_match(log, "[(][2-9] pages", all = FALSE)
  parts <- lapply(list(odd_names(), symdet(6), head(symdet(60), 3)), toLatex)
  opening <- "\\documentclass{article}\\usepackage{amsmath}\\begin{document}"
  writeLines(c(opening, unlist(parts), "\\end{document}"), "formula.tex", useBytes = TRUE)
  compile()
})

test_that("a refused or failed write leaves the earlier file", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "formula.txt")
  writeLines("earlier", file)
  expect_error(write_formula(symdet(14), file), "TB of disk", class = "gendet_error_too_large")
  expect_error(write_formula(symdet(2), folder, format = "r"), class = "gendet_error_storage")
  absent <- file.path(folder, "absent", "formula.txt")
  expect_error(write_formula(symdet(2), absent), "absent", class = "gendet_error_storage")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "formula.txt")
  expect_identical(readLines(file), "earlier")
})

test_that("an interrupted write leaves the earlier file, and R usable", {
  skip_without_processes()
  folder <- withr::local_tempdir()
  file <- file.path(folder, "formula.txt.gz")
  writeLines("earlier", file)
  writer <- callr::r_bg(args = list(file), function(file) {
    tryCatch(
      gendet::write_formula(gendet::symdet(11), file),
      interrupt = function(condition) gendet::n_terms(gendet::symdet(4))
    )
  })
  on.exit(writer$kill(), add = TRUE)
  files <- function() list.files(folder, all.files = TRUE, no.. = TRUE)
  wait_until(function() length(files()) == 2)
  writer$interrupt()
  writer$wait()
  expect_identical(writer$get_result(), 24)
  expect_identical(files(), "formula.txt.gz")
  expect_identical(readLines(file), "earlier")
})
