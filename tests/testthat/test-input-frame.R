saved <- function(..., envir = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = envir)
  writeLines(c(...), file, useBytes = TRUE)
  file
}

from_csv <- function(..., reader = utils::read.csv) permanent(reader(saved(...)))

readers <- function() {
  skip_if_not_installed("readr")
  skip_if_not_installed("data.table")
  list(
    base = utils::read.csv,
    factors = function(file) utils::read.csv(file, stringsAsFactors = TRUE),
    readr = function(file) suppressMessages(readr::read_csv(file, progress = FALSE, lazy = FALSE)),
    fread = function(file) data.table::fread(file)
  )
}

costs <- c("worker,paint,wire,plumb", "Ada,40,20,80", "Ben,40,30,70", "Cy,30,10,90")

# What comes of the code that a message about `x` offers.
cured <- function(x, offer = "(?:Drop \\w+ with|use|Convert it with)") {
  message <- conditionMessage(expect_condition(permanent(x), "`x"))
  pattern <- paste0(offer, "\\s+`\\K[^`]+")
  code <- regmatches(message, regexpr(pattern, message, perl = TRUE))
  eval(str2lang(code), list(x = x), globalenv())
}

test_that("a clean file reads in either convention", {
  expect_identical(from_csv("a,b", "1.5,2", "", "3, 4"), 12)
  expect_identical(from_csv("a;b", "1,5;2", "3;4", reader = utils::read.csv2), 12)
  expect_identical(from_csv("w;a;b", "p;1,5;2", "q;3;4", reader = utils::read.csv2), 12)
  expect_digits(permanent(data.frame(a = c("1/3", "3"), b = c("0.5", "\u22124"))), "1/6")
})

test_that("a first column of labels gives the row names, from every reader", {
  for (read in readers()) {
    x <- read(saved(costs))
    pairs <- as.data.frame(expect_silent(best_assignment(x)))
    expect_identical(pairs$row_name, c("Ada", "Ben", "Cy"))
    expect_identical(pairs$col_name, c("wire", "plumb", "paint"))
    expect_identical(mdet(list(a = x)), c(a = 10000))
    expect_identical(gendet(x, "min", "+"), 120)
    expect_identical(rownames(cofactors(x)), c("Ada", "Ben", "Cy"))
  }
})

test_that("Excel's sheets read as their files do", {
  skip_if_not_installed("readxl")
  sheet <- function(name) {
    suppressMessages(readxl::read_excel(test_path("fixtures", "costs.xlsx"), name))
  }
  expect_identical(expect_silent(mdet(sheet("labelled"))), 10000)
  expect_identical(expect_silent(mdet(sheet("unlabelled"))), 10000)
  expect_error(mdet(sheet("titled")), "title.*skip", class = "gendet_error_input")
  expect_warning(permanent(sheet("headless")), "col_names", class = "gendet_warning_input")
  for (name in c("totals", "gap")) expect_identical(mdet(cured(sheet(name))), 10000)
})

test_that("labels are words of any kind, and never mistyped numbers", {
  labelled <- function(labels) data.frame(label = labels, a = 1:2, b = 3:4)
  labels <- list(
    c("A1", "A2"), c("1st", "2nd"), c("0-4", "65+"), c("2024-01-05", "31.12.2024"),
    c("None", "Low"), c("08:00", "09:30"), c("Jos\xe9", "\u5f20"), c("Lee, Ann", "3M"),
    c("x", "y"), c("i", "e")
  )
  for (words in labels) expect_identical(expect_silent(mdet(labelled(words))), -2)
  numbers <- c(
    "7", "1,5", "$4.50", "4,50 \u20ac", "\xa34.50", "5%", "1 000", "1'000.5", "(3)", "12 kg",
    "1+2i", "1/0", "-Inf", "\uff14\uff10", "EUR 3", "1.234,5"
  )
  for (text in numbers) {
    expect_error(permanent(labelled(c("Ann", text))), "`label`", class = "gendet_error_input")
  }
  expect_error(permanent(labelled(c("n/a", "-"))), "na.strings", class = "gendet_error_input")
  expect_error(permanent(labelled(c("A", "A"))), "\"A\" is repeated", class = "gendet_error_input")
  expect_error(permanent(labelled(c("A", NA))), "row 2 has none", class = "gendet_error_input")
  expect_error(permanent(data.frame(a = c("p", "q"))), class = "gendet_error_input")
})

test_that("labels leave the other columns' types alone, and stay symbols in a formula", {
  truths <- data.frame(who = c("p", "q"), a = c(TRUE, FALSE), b = c(FALSE, TRUE))
  expect_identical(gendet(truths, "|", "&"), TRUE)
  exact <- data.frame(who = c("p", "q"), a = c("1/2", "1"), b = 3:4)
  expect_digits(mdet(exact), "-1")
  expect_identical(as.function(symdet(data.frame(a = c("p", "q"), b = 3:4)))(p = 1, q = 2), -2)
})

test_that("a misread file gets an error that names the cause", {
  refused <- function(cause, ...) expect_error(from_csv(...), cause, class = "gendet_error_input")
  refused("`worker`.*first column", "a,worker,b", "1,Ann,2", "3,Bo,4")
  refused("\"1,5\".*decimal", "a,b", "\"1,5\",2", "3,4")
  refused("read.csv2", "a;b", "1;2", "3;4")
  refused("read.csv2", "a;b", "1;2,5", "3;4,5")
  refused("read.csv2", "a,b,c", "1,2,3", reader = utils::read.csv2)
  for (separator in c(";", "\t", "|", " ")) {
    refused("`sep`", gsub(",", separator, costs))
    refused("`sep`", gsub(",", separator, costs), reader = function(f) read.csv(f, row.names = 1))
  }
  refused("`sep`", "Ann;1;2,5", "Bo;3;4,5", reader = function(f) read.csv(f, header = FALSE))
  refused("title", "Costs,", "a,b", "1,2", "3,4")
  refused("title", "Costs,,,", ",,,", costs)
  refused("units", costs[[1]], ",h,-,h", costs[-1])
  refused("Total", "a;b", "1,5;2", "Total;2", reader = utils::read.csv2)
  refused("Row 2 of `x` is empty", "a,b", "1/2,2", ",", "3,4")
  refused("`b`.*n/a.*row 2", "a,b", "1,2", "3,n/a")
  refused("oops", "a,b,c", "1,2,3", "oops,5,6")
  expect_error(
    mdet(data.frame(size = factor(1:2), b = 3:4)), "`size`.*factor", class = "gendet_error_input"
  )
  expect_error(mdet(data.frame(day = Sys.Date())), "`day`.*Date", class = "gendet_error_input")
})

test_that("a file that may be misread gets a warning that names the cause", {
  warned <- function(cause, ...) {
    expect_warning(from_csv(...), cause, class = "gendet_warning_input")
  }
  warned("`X`.*row numbers", ",a,b", "0,5,6", "1,7,8")
  warned("`worker_id`.*row numbers", "worker_id,a,b", "1,5,6", "2,7,8")
  warned("Row 2.*empty", "a,b", "1,2", ",", "3,4")
  warned("header = FALSE", "6,-7,6", "1,5,9", "8,3,4")
  warned("Row 1.*header", "Costs,,,", "w,2021,2022,2023", costs[-1])
  warned("no rows", "a,b")
  warned("Sum", "a,b,Sum", "0.33,0.33,0.67", "1,,1")
  warned("one column", "a,b", "1,2", "3,4", reader = utils::read.csv2)
  warned("1.090", "a;b", "1,5;1.090", "3;4", reader = utils::read.csv2)
  expect_warning(expect_identical(permanent(data.frame()), 1), class = "gendet_warning_input")
  numbered <- data.frame(X = 1:2, a = 3:4)
  expect_length(capture_warnings(permanent(list(numbered, numbered))), 1)

  warned("col_names = FALSE", "1,1,8", "4,3,7", "3,1,6", reader = readers()$readr)
  warned("decimal_mark", "a,b", "\"1,5\",2", "\"2,5\",4", reader = readers()$readr)
  warned("`V1`.*row numbers", ",V1,V2", "1,5,6", "2,7,8", reader = readers()$fread)
  warned("header = TRUE", "w,2021,2022,2023", costs[-1], reader = readers()$fread)
})

test_that("the cure in a message works for the class that was passed", {
  with_column <- function(...) paste0(costs, ",", c(...))
  spoilt <- list(
    numbered = paste0(c("id", 1:3), ",", costs),
    unlabelled = paste0(c("id", 1:3), sub("^[^,]*", "", costs)),
    notes = with_column("note", "ok", "late", "ok"),
    trailing = with_column(""),
    totals = c(with_column("Total", 140, 140, 130), "Total,110,60,240,410"),
    gaps = c(costs[1:2], ",,,", costs[3:4], ",,,"),
    repeated = sub("Cy", "Ada", costs),
    footnote = c(costs, "Source: payroll,,,")
  )
  for (read in readers()) {
    for (lines in spoilt) expect_identical(expect_silent(mdet(cured(read(saved(lines))))), 10000)
    x <- read(saved(spoilt$totals))
    expect_silent(permanent(cured(x, "pass")))
    x <- read(saved(sub("80", "n/a", costs)))
    expect_identical(best_assignment(cured(x))$value, 120)
  }
  expect_identical(permanent(cured(data.frame(a = c(1, NA, 2)))), 3)
})

test_that("ordinary frames get no warning", {
  ordinary <- list(
    data.frame(X = c(2, 1), Y = 3:4), data.frame(ones(2, 3)), data.frame(a = c(1, NA), b = 3:4),
    as.data.frame(matrix(1:9, 3)), data.frame(matrix(1:9, 3)), data.frame(id = c(7, 9), a = 1:2),
    data.frame(a = 1:2, b = 3:4, Total = c(4, 7)), data.frame(spring = 1:2, summer = 1:2),
    data.frame(X2020 = 1:2, X2021 = 3:4, X2022 = 5:6), data.frame(X5 = 1:2, X10 = 3:4),
    data.frame(X5 = 1:2, X10 = 3:4, X20 = 5:6, row.names = c("p", "q")),
    data.frame(a = c("0.125", "1.250"), b = 1:2)
  )
  for (x in ordinary) expect_silent(permanent(x))
})

test_that("an exact column keeps its value, and its neighbours theirs, in every function", {
  skip_if_not_installed("bit64")
  x <- data.frame(a = bit64::as.integer64(c(2, 1)), b = c(3, 5))
  expect_identical(as.character(symdet(x)), "7")
  expect_digits(gendet(x, function(a, b) a - b, "*"), "7")
  x$b[[1]] <- Inf
  expect_warning(expect_true(is.na(mdet(x))), class = "gendet_warning_range")
  expect_warning(symdet(data.frame(X = 1:2, b = c(3, 1))), class = "gendet_warning_input")
})

test_that("a labelled row may have no cost, and a list of pairs is pointed to its function", {
  hours <- data.frame(worker = c("Ann", "Bo", "Cy"), dig = c(4, 2, NA), sow = c(1, NA, NA))
  expect_identical(expect_silent(best_assignment(hours))$unmatched$row, 3L)
  listed <- data.frame(case = c("a", "a", "b"), control = c("x", "y", "x"), distance = 1:3)
  expect_error(best_assignment(listed), "allowed_pairs", class = "gendet_error_input")
})
