#' A matrix of symbols with a given pattern
#'
#' Makes a matrix whose entries are symbols, in a standard pattern such as a correlation, Toeplitz
#' or Vandermonde matrix. Pass it to [symdet()], [symperm()], [char_poly()] or [syminv()].
#'
#' | `pattern` | entry `[i, j]` |
#' | --- | --- |
#' | `"general"` | `v[i,j]` |
#' | `"symmetric"` | `v[i,j]` on and above the diagonal, `v[j,i]` below |
#' | `"correlation"` | the same, with `1` on the diagonal |
#' | `"skew"` | `v[i,j]` above the diagonal, `0` on it, `-v[j,i]` below |
#' | `"tridiagonal"` | `v[i,j]` on the three middle diagonals, else `0` |
#' | `"toeplitz"` | `v[k]`, with `k = abs(i - j) + 1`, as in [stats::toeplitz()] |
#' | `"hankel"` | `v[k]`, with `k = i + j - 1` |
#' | `"circulant"` | `v[k]`, with `k = (j - i) %% p + 1` |
#' | `"vandermonde"` | `v[i]` to the power `j - 1` |
#' | `"ar1"` | `v` to the power `abs(i - j)`: first-order autoregressive correlations |
#' | `"exchangeable"` | `1` on the diagonal, else `v`: compound symmetry |
#'
#' @param p The order.
#' @param pattern One of the names in the table.
#' @param ... Must be empty.
#' @param symbol The name to use in place of `v`.
#' @return A `p` x `p` character matrix.
#' @examples
#' symbol_matrix(3, "hankel")
#' symdet(symbol_matrix(3, "correlation", symbol = "r"))
#' symdet(symbol_matrix(10, "ar1", symbol = "rho"))
#' @concept correlation structure
#' @concept autoregressive
#' @concept compound symmetry
#' @export
symbol_matrix <- function(p, pattern = "general", ..., symbol = "v") {
  if (...length() > 0) refuse_dots(...)
  check_whole(p, "p")
  check_string(pattern, "pattern")
  pattern <- choose_one(pattern, "pattern", c(
    "general", "symmetric", "correlation", "skew", "tridiagonal", "toeplitz", "hankel",
    "circulant", "vandermonde", "ar1", "exchangeable"
  ))
  check_symbol(symbol)
  bytes_each <- if (pattern == "tridiagonal") 16 else 80 + nchar(symbol, "bytes")
  signal_outcome(.Call(wrap__admit_work, "This matrix of symbols", 0, as.double(p)^2 * bytes_each))
  name <- name_as_code(symbol)
  p <- as.integer(p)
  column <- function(j) pattern_column(pattern, name, seq_len(p), j, p)
  matrix(vapply(seq_len(p), column, character(p)), p, p)
}

pattern_column <- function(pattern, name, i, j, p) {
  cell <- function(i, j) sprintf("%s[%d,%d]", name, i, j)
  item <- function(k) sprintf("%s[%d]", name, k)
  above <- function() cell(pmin(i, j), pmax(i, j))
  band <- i[abs(i - j) <= 1]
  switch(pattern,
    general = cell(i, j),
    symmetric = above(),
    correlation = replace(above(), j, "1"),
    skew = replace(paste0(ifelse(i > j, "-", ""), above()), j, "0"),
    tridiagonal = replace(rep("0", p), band, cell(band, j)),
    toeplitz = item(abs(i - j) + 1L),
    hankel = item(i + j - 1L),
    circulant = item((j - i) %% p + 1L),
    vandermonde = sprintf("%s^%d", item(i), j - 1L),
    ar1 = replace(sub("\\^1$", "", sprintf("%s^%d", name, abs(i - j))), j, "1"),
    exchangeable = replace(rep(name, p), j, "1")
  )
}
