# The one path from what users have to what Rust reads: a base matrix of logicals, numbers or
# text, a gmp or integer64 matrix, or the slots of a sparse one.

#' What counts as a matrix
#'
#' Every function that takes a matrix of numbers takes it in any of these forms. The same numbers
#' give the same answer in each.
#'
#' | form | notes |
#' | --- | --- |
#' | a base matrix or a `table` | logical, integer, double or complex |
#' | a data frame, tibble or data.table | numbers, after any first column of labels |
#' | any class of the Matrix package | a sparse one is made dense only within `gendet.max_gb` |
#' | `bigz`, `bigq`, `integer64` | the result is exact by default |
#' | text that spells numbers | `"12"`, `" 1/3 "`, `"0.25"`, `"1e-3"`; exact by default |
#' | one bare number | a 1 x 1 matrix |
#'
#' Where a number is computed, a double means its binary value, and text its decimal value: `0.1`
#' is slightly more than `"0.1"`. Where a formula is made, as by [symdet()] and [char_poly()], both
#' mean 1/10. Text may have any number of digits, and an exponent of up to 10000 in size. A data
#' frame with one exact column is exact throughout.
#'
#' @section Exact results:
#' With `exact = TRUE`, a result is a big integer ([gmp::bigz]) or a fraction ([gmp::bigq]).
#' Arithmetic on it stays exact. Convert it with [as.character()] before you put it in text, a data
#' frame or a file: [cat()] would show its raw bytes, and [data.frame()] would refuse it.
#' [as.double()] rounds it, and [log()] takes a big integer of any size.
#'
#' @section Data from spreadsheets:
#' Pass what [read.csv()], readr, readxl or data.table's `fread()` gives you. A first column of
#' labels, such as workers' names, becomes the row names. Labels are text or a factor, all
#' different, and none of them looks like a number, even a mistyped one such as `"$4.50"`. Where a
#' function takes symbols, such a column stays symbols.
#'
#' A misread file can still look like a matrix, so gendet looks for the usual causes. Each message
#' names the column or cell, and a cure that suits the class of your data frame.
#'
#' A `gendet_error_input` comes for a wrong separator, a title above the header, labels that repeat
#' or are not in the first column, a factor of numbers, and any text that is not a number, such as
#' `"1,5"` or `"n/a"`.
#'
#' A `gendet_warning_input` comes for:
#'
#' - an empty data frame, row or column, except a labelled row in [best_assignment()];
#' - a first column that counts from 0 or 1, and has a name such as `X` or `id`;
#' - a last row or column that has a name such as `Total`, and holds the sums of the others;
#' - a row of data that was taken for the header, or a header of numbers that was taken for data;
#' - a decimal mark that may have been taken for a thousands separator, or the reverse.
#'
#' If the data frame is right as it is, pass its numbers through `as.matrix()`. One mistake can't be
#' seen: reading a file that has labels but no header as if it had one loses its first row.
#'
#' @section Other classes:
#' Objects from spam, SparseM, slam, Rmpfr and igraph are refused, with the code that converts
#' them. A Matrix whose slots were set by hand must pass [methods::validObject()].
#'
#' @examples
#' permanent(data.frame(a = 1:2, b = 3:4))
#' permanent(matrix(c("1/2", "1/3", "0.25", "1e3"), 2))
#'
#' count <- permanent(1 - diag(25), exact = TRUE)
#' cat("There are", as.character(count), "derangements.\n")
#' data.frame(n = 25, count = as.character(count))
#'
#' hours <- read.csv(text = c("worker,wash,cook", "Ann,1,3", "Bo,2,5"))
#' best_assignment(hours)
#' try(best_assignment(read.csv(text = c("worker;wash;cook", "Ann;1;3", "Bo;2;5"))))
#' @concept spreadsheet
#' @concept csv
#' @concept big integers
#' @concept data frame
#' @concept sparse matrix
#' @name gendet-input
NULL

# One matrix.
as_numbers <- function(x, arg = "x", call = caller_env()) {
  if (missing(x)) refuse_missing(arg, call)
  if (is.object(x)) {
    x <- from_class(x, arg, call)
    if (is.object(x) && !is.table(x)) {
      return(x)
    }
  }
  check_entries(x, arg, call)
  if (length(dim(x)) == 2 || (length(x) == 1 && length(dim(x)) < 2)) {
    return(if (is.character(x)) as_utf8(x) else x)
  }
  refuse_vector(x, arg, call)
}

# One matrix, an r x c x k array, or a list of matrices.
as_batch <- function(x, arg = "x", call = caller_env()) {
  if (missing(x)) refuse_missing(arg, call)
  if (is_plain_matrix(x)) {
    return(x)
  }
  if (length(attr(x, "dim")) == 3) {
    if (!inherits(x, "integer64")) check_entries(x, arg, call)
    return(if (is.character(x)) as_utf8(x) else x)
  }
  if (!is_list_of_matrices(x)) {
    return(as_numbers(x, arg, call))
  }
  x <- unclass(x)
  warn_once(for (i in which(!vapply(x, is_plain_matrix, NA))) {
    x[[i]] <- as_numbers(x[[i]], sprintf("%s[[%d]]", arg, i), call)
  })
  x
}

# Lets only the first warning about the input through.
warn_once <- function(code) {
  seen <- FALSE
  withCallingHandlers(code, gendet_warning_input = function(warning) {
    if (seen) invokeRestart("muffleWarning")
    seen <<- TRUE
  })
}

is_plain_matrix <- function(x) !is.object(x) && is.matrix(x) && (is.numeric(x) || is.complex(x))

is_list_of_matrices <- function(x) {
  is.list(x) && length(dim(x)) < 2 && (!is.object(x) || inherits(x, c("list", "by", "listof")))
}

# Gives a batch's names to a result: a vector, or a list of vectors. gmp's cannot hold any.
with_batch_names <- function(result, x) {
  labels <- if (is_list_of_matrices(x)) names(x) else attr(x, "dimnames")[3][[1]]
  if (is.null(labels)) {
    return(result)
  }
  label <- function(values) if (is_gmp(values)) values else stats::setNames(values, labels)
  if (is.list(result)) lapply(result, label) else label(result)
}

# The shape and the names of what as_numbers() returned.
numbers_dim <- function(x) {
  if (inherits(x, "gendet_sparse")) x$dim else if (is.null(dim(x))) c(1L, 1L) else dim(x)
}

numbers_dimnames <- function(x) {
  if (inherits(x, "gendet_sparse")) x$dimnames else if (is.matrix(x)) attr(x, "dimnames")
}

# Dates, times and factors are not numeric, though they are stored as numbers.
holds_numbers <- function(x) is.numeric(x) || is.logical(x) || is.complex(x)

check_entries <- function(x, arg, call) {
  if (!typeof(x) %in% c("logical", "integer", "double", "complex", "character")) {
    refuse_value(x, arg, "a matrix of numbers", call)
  }
}

refuse_vector <- function(x, arg, call) {
  refuse(
    "shape", sprintf("`%s` must be a matrix, not %s.", arg, describe(x)),
    if (!is.null(attr(x, "Size"))) {
      "`as.matrix()` turns distances into one."
    } else if (length(dim(x)) < 2) {
      "`matrix()` gives a vector rows and columns."
    },
    call = call
  )
}

from_class <- function(x, arg, call) {
  if (is.data.frame(x)) {
    from_frame(x, arg, call)
  } else if (!is.null(conversion_hint(x, arg))) {
    refuse_value(x, arg, "a matrix that gendet can read", call)
  } else if (is_gmp(x) || inherits(x, "integer64")) {
    from_exact(x, arg, call)
  } else if (isS4(x) && methods::is(x, "Matrix")) {
    from_matrix_package(x, arg, call)
  } else if (holds_numbers(x) || is.character(x)) {
    unclass(x)
  } else {
    refuse_value(x, arg, "a matrix of numbers", call)
  }
}

from_exact <- function(x, arg, call) {
  if (!is.null(attr(x, "mod"))) {
    refuse(
      "input", sprintf("`%s` has a modulus, which gendet does not use.", arg),
      "Remove it with `gmp::modulus(x) <- NULL`, and reduce the result.",
      call = call
    )
  }
  # gmp's dim() would read every number.
  is_matrix <- !is.null(attr(x, "nrow")) || length(attr(x, "dim")) == 2
  if (!is_matrix && length(x) != 1) refuse_vector(x, arg, call)
  x
}

from_matrix_package <- function(x, arg = "x", call = caller_env()) {
  # An object read from a file can arrive before its package does.
  loadNamespace("Matrix")
  # `@<-` checks nothing, and Matrix's own conversions trust the slots.
  flaws <- tryCatch(methods::validObject(x, test = TRUE), error = conditionMessage)
  if (is.character(flaws)) {
    refuse(
      "input", sprintf("`%s` is not a valid <%s>: %s.", arg, class(x), flaws[[1]]),
      "Were its slots set by hand? `Matrix::sparseMatrix()` takes entries in any order.",
      call = call
    )
  }
  if (methods::is(x, "denseMatrix")) {
    return(methods::as(x, "matrix"))
  }
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) x <- methods::as(x, class)
  dimnames <- if (length(unlist(x@Dimnames)) > 0) x@Dimnames
  # The slots may have room to spare.
  count <- x@p[[length(x@p)]]
  used <- function(slot) if (length(slot) > count) slot[seq_len(count)] else slot
  slots <- list(dim = x@Dim, p = x@p, i = used(x@i), x = used(x@x), dimnames = dimnames)
  structure(slots, class = "gendet_sparse")
}
