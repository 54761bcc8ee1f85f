examples <- list(
  simplified(symbol_matrix(5, "exchangeable", symbol = "rho")),
  simplified(cauchy_symbols(3)),
  syminv(symbol_matrix(3, "ar1", symbol = "rho")),
  syminv(by_rows(c("a", "b"), c("0", "d"))),
  laplace(less_lambda(by_rows(c(2, 1, 0), c(1, 2, 1), c(0, 1, 2))), symbolic = TRUE)
)

test_that("products, matrices and steps print as code without UTF-8", {
  expect_snapshot(for (x in examples) print(x))
  expect_snapshot({
    print(simplified(4), n = 2)
    print(char_poly(cor(trees), simplify = TRUE), digits = 3)
  })
})

test_that("the console shows letters and powers", {
  skip_if_not(l10n_info()[["UTF-8"]])
  withr::local_options(cli.unicode = TRUE)
  expect_identical(format(examples[[1]])[[3]], "  (1 \u2212 \u03c1)\u2074 (1 + 4 \u03c1)")
})

test_that("LaTeX is as a textbook has it", {
  expect_snapshot({
    for (x in examples) print(toLatex(x))
    toLatex(laplace(magic))
    toLatex(laplace(by_rows(c("1/2", "-1/3"), c("2", "5"))))
    toLatex(laplace(by_rows(c(1e-20, NA), c(1i, 2))))
  })
  expect_identical(c(toLatex(simplified(matrix("x/(2*y)")), inline = TRUE)), "\\frac{x}{2\\, y}")
})

test_that("what all the denominators share is set in front", {
  covariance <- by_rows(c("s^2", "r*s*t"), c("r*s*t", "t^2"))
  expect_snapshot(syminv(covariance))
  edited <- syminv(covariance)
  edited[] <- c("1/((a + 1)*(a + 1))", "0", "0", "1/((a + 1)*b)")
  expect_snapshot(edited)
})

test_that("long results fit the console", {
  withr::local_options(width = 60)
  long <- list(
    simplified(cauchy_symbols(6)), simplified(5), syminv(4),
    laplace(symbol_matrix(4), symbolic = TRUE)
  )
  for (x in long) expect_lte(max(nchar(utils::capture.output(print(x)))), 60)
})

test_that("every result knits as mathematics", {
  skip_if_not_installed("knitr")
  for (x in c(examples, list(laplace(magic), laplace(matrix(0, 0, 0)), laplace(matrix(3))))) {
    expect_match(knitr::knit_print(x), "$$\\begin{aligned}", fixed = TRUE)
    expect_match(knitr::knit_print(x, inline = TRUE), "^[$][^$\n]+[$]$")
  }
})

test_that("names stay text, and pdflatex compiles everything", {
  odd <- by_rows(c("`\\\\input{a}`", "`50% $_&#`"), c("1/`}`", "`<b>^~`"))
  results <- c(examples, list(
    simplified(odd), syminv(odd), laplace(odd, symbolic = TRUE), syminv(4), syminv(0),
    simplified(5), syminv(symbol_matrix(12, "ar1")), laplace(diag(12) + 1), laplace(hilbert(7)),
    laplace(matrix(0, 0, 0)), simplified(outer(1:12, 1:12, sprintf, fmt = "1/(x + %d + %d)"))
  ))
  lines <- unlist(lapply(results, toLatex))
  expect_false(any(grepl("\\input", lines, fixed = TRUE)))
  skip_if(!nzchar(Sys.which("pdflatex")))
  withr::local_dir(withr::local_tempdir())
  preamble <- c("\\documentclass{article}", "\\usepackage{amsmath}", "\\begin{document}")
  writeLines(c(preamble, lines, "\\end{document}"), "all.tex")
  expect_identical(system2("pdflatex", c("-halt-on-error", "all.tex"), stdout = FALSE), 0L)
})
