test_that("formulas print as numbered terms, grouped by form", {
  expect_snapshot({
    symdet(3, symmetric = TRUE)
    symperm(2, symbol = "a")
    symdet(0)
    symdet(by_rows(c("2 - x", "1/y"), c("1", "1/2 - x")))
    symdet(symbol_matrix(3, "skew"))
    print(symdet(25), n = 0)
    head(symdet(5, symmetric = TRUE), 3)
  })
})

test_that("a console with UTF-8 gets subscripts and superscripts", {
  skip_if_not(l10n_info()$`UTF-8`)
  local_reproducible_output(unicode = TRUE)
  expect_snapshot({
    symdet(4, symmetric = TRUE)
    print(symdet(10, symmetric = TRUE), n = 2)
  })
})

test_that("a formula of any order prints its first terms", {
  for (p in c(20, 1000)) expect_length(grep("^ +[0-9]+  [+] ", format(symdet(p, TRUE))), 20)
  expect_length(grep("^ +[0-9]+  [+-] ", format(symdet(5), n = Inf)), 120)
})

test_that("formulas are typeset for LaTeX and knitr", {
  latex <- toLatex(symdet(by_rows(c("alpha/2", "x_1"), c("sqrt(t)", "v[1,2]^2"))))
  expect_s3_class(latex, "Latex")
  expect_snapshot(latex)
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(symdet(2)), "v_{11}\\, v_{22} - v_{12}\\, v_{21}", fixed = TRUE)
  expect_match(knitr::knit_print(symdet(12)), "479,001,580 more terms", fixed = TRUE)
  expect_match(knitr::knit_print(symdet(1), inline = TRUE), "^[$]v_[{]11[}][$]$")
})

test_that("a plot marks each term's cells", {
  marks <- gendet:::term_marks(head(symdet(3, TRUE), 2))
  cells <- with(marks[marks$term == 2, ], paste(row, col, mirror))
  expect_setequal(cells, paste(c("1 2", "2 1", "1 3", "3 1", "2 3", "3 2"), c(FALSE, TRUE)))

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  margins <- graphics::par("mar")
  formulas <- list(
    symdet(0), symdet(4, TRUE), symdet(30), symperm(matrix(letters[1:6], 2)), symdet(magic),
    symdet(matrix("0"))
  )
  for (formula in formulas) expect_identical(expect_silent(plot(formula)), formula)
  expect_identical(graphics::par("mar"), margins)
})

inline <- function(x, ...) unclass(toLatex(symdet(matrix(x)), inline = TRUE, ...))

test_that("names get their subscripts and Greek letters, unless two would look alike", {
  expect_identical(inline("a11 + b_11 + v_1_2"), "a_{11} + b_{11} + v_{12}")
  expect_identical(inline("sigma_1^2*rho_xy"), "{\\sigma}_{1}^{2}\\, {\\rho}_{xy}")
  expect_identical(inline("v_1_12*v[1,2]"), "v_{1,12}\\, v_{1,2}")
  expect_identical(inline("a1*a_1*a[1]*a2"), "\\mathit{a1}\\, \\mathit{a\\_1}\\, a_{1}\\, a_{2}")
  expect_identical(
    inline("my_var*x1y*b2[1]"), "\\mathit{my\\_var}\\, \\mathit{x1y}\\, \\mathit{b2}_{1}"
  )
  expect_identical(as.character(symdet(matrix("sigma_1*a11"))), "sigma_1*a11")

  skip_if_not(l10n_info()$`UTF-8`)
  local_reproducible_output(unicode = TRUE)
  shown <- function(x) sub("^ +1  [+] ", "", format(symdet(matrix(x)))[[3]])
  expect_identical(shown("sigma_1^2*a11*lambda"), "\u03c3\u2081\u00b2 a\u2081\u2081 \u03bb")
  expect_identical(shown("alpha*\u03b1"), "alpha \u03b1")
  expect_identical(shown("3*2^a"), "3 \u00b7 2^a")
})

test_that("LaTeX does not run numbers together, or turn an exponent into a difference", {
  expect_identical(inline("2*2^a"), "2 \\cdot 2^{a}")
  expect_identical(inline("exp(1e-20*a)"), "\\operatorname{exp}(10^{-20}\\cdot a)")
  expect_identical(inline("1/(a/2.5e30)"), "(1/(a/(2.5 \\times 10^{30})))")
  expect_match(inline("x/7^40"), "^[(]1/.*[)]\\\\, x$")
})

test_that("coefficients can be shown rounded", {
  expect_identical(inline("x^2 - 2*x/3 + 1e-400/3", digits = 2), paste(
    "x^{2} - 0.67\\, x + 3.3 \\times 10^{-401}"
  ))
  expect_identical(inline("0.9999*x", digits = 2), "1\\, x")
  set.seed(36)
  for (value in signif(runif(40) * 10^sample(-8:12, 40, TRUE), 12)) {
    digits <- sample(8, 1)
    shown <- format(symdet(matrix(value)), digits = digits)[[3]]
    expect_identical(sub(".* ", "", shown), format(value, digits = digits))
  }
  expect_error(print(symdet(2), digits = 0), "digits", class = "gendet_error_input")
})

test_that("tail() gives the last terms, and says what came before", {
  formulas <- list(symdet(7), symperm(6), symdet(9, TRUE), symdet(symbol_matrix(5, "hankel")))
  for (formula in formulas) {
    terms <- as.data.frame(formula)
    for (n in c(0, 1, 50, -7)) {
      expect_equal(as.data.frame(tail(formula, n)), tail(terms, n), ignore_attr = "row.names")
    }
  }
  expect_identical(as.data.frame(tail(symdet(12), 1))$line, as.integer(factorial(12)))
  expect_identical(as.data.frame(tail(symdet(12, TRUE), 1))$squares, 5L)
  middle <- format(head(tail(tail(symdet(4), 10), 5), 2))
  expect_match(middle[[3]], "^19 earlier terms")
  expect_match(middle[[length(middle)]], "and 3 more terms")
  last <- toLatex(tail(symdet(3), 1), inline = TRUE)
  expect_match(last, "5 earlier terms } \\dots - ", fixed = TRUE)
  expect_error(tail(symdet(13)), "order 12", class = "gendet_error_too_large")
})

test_that("long fractions point to `digits`", {
  expect_output(print(char_poly(cor(trees))), "`digits = 4`", fixed = TRUE)
  for (lines in list(format(char_poly(cor(trees)), digits = 4), format(char_poly(hilbert(3))))) {
    expect_false(any(grepl("digits", lines)))
  }
})
