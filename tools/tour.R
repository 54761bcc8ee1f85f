# The tour that `make demo` gives.

library(gendet)

step <- function(title, ...) {
  cli::cat_line()
  cli::cat_rule(title)
  for (code in eval(substitute(alist(...)))) {
    writeLines(paste(">", paste(trimws(deparse(code, 90)), collapse = " ")))
    result <- withVisible(eval(code, globalenv()))
    if (result$visible) print(result$value)
  }
}

step("A determinant's formula", symdet(4, symmetric = TRUE))
step(
  "Pascal's matrix has determinant 1",
  pascal <- outer(0:14, 0:14, function(i, j) choose(i + j, i)),
  det(pascal),
  mdet(pascal)
)
step(
  "Factored, as a textbook has it",
  symdet(symbol_matrix(5, "exchangeable", symbol = "rho"), simplify = TRUE)
)
step("Complex entries", mdet(rbind(c(1, 2i), c(3i, 4))))
step(
  "Permanents: the ways for 25 people each to take someone else's hat",
  permanent(1 - diag(25), exact = TRUE)
)
step(
  "Iverson's operator: min and + give the cheapest assignment",
  costs <- rbind(Ann = c(dig = 4, sow = 1, reap = 3), Bo = c(2, 0, 5), Cy = c(3, 2, 2)),
  gendet(costs, "min", "+"),
  best_assignment(costs)
)
cli::cat_line(c("", "Next: library(gendet), and then ?`gendet-package`."))
