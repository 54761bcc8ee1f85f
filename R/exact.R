# Rust spells exact numbers, and gmp itself builds them.
exact_from_text <- function(text, integer) {
  if (integer) as.bigz(text) else as.bigq(text)
}

is_gmp <- function(x) inherits(x, c("bigz", "bigq"))

# gmp divides by the number of rows, and would stop R on a matrix with none. That stays a vector.
exact_matrix <- function(values, rows) {
  if (rows > 0) attr(values, "nrow") <- as.integer(rows)
  values
}
