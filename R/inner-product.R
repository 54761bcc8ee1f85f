#' The generalized inner product, and the dot operator
#'
#' `inner_product()` is the matrix product, with any two functions in place of
#' plus and times. With `min` and `+` it is the min-plus (tropical) product,
#' which finds shortest paths. In the language APL it is written `x f.g y`.
#' Cell `[i, j]` pairs row `i` of `x` with
#' column `j` of `y` by `g`, and reduces the results by `f`, from right to left.
#'
#' `dot()` is the operator itself. It makes one function of the pair, which is
#' [gendet()] on one argument and `inner_product()` on two.
#'
#' \tabular{lll}{
#'   `f` \tab `g` \tab cell `[i, j]` \cr
#'   `+` \tab `*` \tab the matrix product \cr
#'   `min` \tab `+` \tab the shortest path of two steps from `i` to `j` \cr
#'   `max` \tab `*` \tab the likeliest such path \cr
#'   `max` \tab `min` \tab the widest such path \cr
#'   `|` \tab `&` \tab is there such a path? \cr
#'   `&` \tab `==` \tab is row `i` the same as column `j`? \cr
#'   `+` \tab `!=` \tab in how many places do they differ?
#' }
#'
#' Shapes and dimnames follow [`%*%`]. With an empty inner dimension, each cell
#' is the identity of `f`. If only one of `x` and `y` is exact, the other is
#' taken at its binary value. On atomic matrices, functions that are not built
#' in must leave one value in each cell.
#'
#' @inheritSection gendet Operators
#' @section Cost and accuracy:
#' An \eqn{n \times k}{n x k} matrix by a \eqn{k \times m}{k x m} one takes
#' \eqn{n k m} applications of each operator. Built-in operators on doubles are
#' vectorised and threaded, and the first five pairs above are the quickest.
#' Sparse matrices are made dense.
#'
#' Every cell is reduced in the same order and rounds as R would, whatever the
#' number of threads. Exact input stays exact.
#'
#' @param x,y Matrices or vectors, in any form that [gendet()] takes.
#' @inheritParams gendet
#' @return `inner_product()` returns a matrix, or one bare value for two vectors.
#'   It is a list matrix if the cells are not single plain values. `dot()`
#'   returns a `function(x, y)`.
#' @references Iverson, K. E. (1962). *A Programming Language*. Wiley.
#' @concept min-plus product
#' @concept tropical matrix product
#' @concept shortest paths
#' @concept Boolean matrix product
#' @concept semiring
#' @examples
#' roads <- rbind(c(0, 4, Inf), c(4, 0, 1), c(Inf, 1, 0))
#' inner_product(roads, roads, "min", "+")
#' inner_product(c("a", "b", "c"), c("a", "x", "c"), "+", "!=")
#'
#' `%min.+%` <- dot("min", "+")
#' roads %min.+% roads
#' dot("-", "*")(diag(c(2, 3)))
#' @export
inner_product <- function(x, y, f, g) {
  f <- as_operator(f, "f")
  g <- as_operator(g, "g")
  dot_on_two(x, y, f, g)
}

#' @rdname inner_product
#' @export
dot <- function(f, g) {
  f <- as_operator(f, "f")
  g <- as_operator(g, "g")
  function(x, y) if (missing(y)) dot_on_one(x, f, g) else dot_on_two(x, y, f, g)
}

dot_on_two <- function(x, y, f, g, call = caller_env()) {
  if (missing(x) || missing(y)) refuse_missing(if (missing(x)) "x" else "y", call)
  originals <- as_conforming(x, y)
  left <- as_operand(originals[[1]], "x", call)
  right <- as_operand(originals[[2]], "y", call)
  check_conforming(left, right, call)
  cells <- if (runs_in_rust(f, g, left, right)) {
    built_in_product(left, right, all(holds_truths(x), holds_truths(y)), f, g, call)
  } else {
    inner_product_by_calls(left, right, originals, f, g, call)
  }
  if (all(is_bare_vector(x), is_bare_vector(y), length(x) == length(y))) {
    return(if (is_list_of_entries(cells)) cells[[1]] else cells)
  }
  if (is_gmp(cells)) {
    return(exact_matrix(cells, numbers_dim(left)[[1]]))
  }
  dim(cells) <- c(numbers_dim(left)[[1]], numbers_dim(right)[[2]])
  dimnames(cells) <- product_dimnames(left, right)
  cells
}

# As in %*%, a vector is a row on the left and a column on the right, unless only the other fits.
as_conforming <- function(x, y) {
  x <- as_line(x, row = is_bare_vector(y) || NROW(y) != 1 || length(x) == 1)
  list(x, as_line(y, row = NCOL(x) == 1))
}

check_conforming <- function(x, y, call = caller_env()) {
  if (numbers_dim(x)[[2]] != numbers_dim(y)[[1]]) {
    shapes <- vapply(list(x, y), function(x) paste(numbers_dim(x), collapse = " x "), "")
    refuse(
      "shape", sprintf("`x` (%s) and `y` (%s) do not conform.", shapes[[1]], shapes[[2]]),
      "`x` must have as many columns as `y` has rows.",
      call = call
    )
  }
}

built_in_product <- function(x, y, logical, f, g, call = caller_env()) {
  operands <- list(x, y)
  if (compares_text(g) && (is_plain_text(x) || is_plain_text(y))) operands <- code_text(x, y)
  pair <- resolve_pair(f, g, logical)
  outcome <- .Call(wrap__dot_product, operands[[1]], operands[[2]], logical, pair$f, pair$g)
  signal_outcome(outcome, call)
}

product_dimnames <- function(x, y) {
  side <- function(x, margin) {
    names <- numbers_dimnames(x)
    if (is.null(names)) list(NULL) else names[margin]
  }
  names <- c(side(x, 1), side(y, 2))
  if (length(unlist(names)) > 0) names
}
