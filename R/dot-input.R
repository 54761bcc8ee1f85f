# What the dot operator takes beyond numbers: lists, text that is only compared, and vectors.

is_list_of_entries <- function(x) is.list(x) && !is.object(x)

is_batch <- function(x) length(attr(x, "dim")) == 3 || is_list_of_matrices(x)

# The matrices of a batch, in a list.
batch_items <- function(x) {
  if (is_list_of_matrices(x)) {
    return(unclass(x))
  }
  shape <- list(dim = dim(x)[1:2])
  if (length(unlist(dimnames(x)[1:2])) > 0) shape$dimnames <- dimnames(x)[1:2]
  if (inherits(x, "integer64")) shape$class <- "integer64"
  if (is.numeric(unclass(x)) || is.logical(x)) {
    template <- `attributes<-`(vector(typeof(x), prod(shape$dim)), shape)
    return(signal_outcome(.Call(wrap__array_slices, x, template, dim(x)[[3]])))
  }
  lapply(seq_len(dim(x)[[3]]), function(k) `attributes<-`(c(x[, , k]), shape))
}

# A vector or list with the names of the batch that it came from. gmp's vectors can't hold any.
name_values <- function(values, x) {
  labels <- if (is_list_of_matrices(x)) names(x) else attr(x, "dimnames")[[3]]
  if (!is_gmp(values)) names(values) <- labels
  values
}

# A list matrix as it is, and anything else through the one input path.
as_operand <- function(x, arg, call = caller_env()) {
  if (!is_list_of_entries(x)) {
    return(as_numbers(x, arg, call))
  }
  if (!is.matrix(x)) refuse_vector(x, arg, call)
  x
}

# The input path turns some logical matrices into doubles, so this looks at the original.
holds_truths <- function(x) {
  if (is.data.frame(x)) {
    return(all(vapply(entry_columns(x), is.logical, NA)))
  }
  is.logical(x) || (isS4(x) && (methods::is(x, "lMatrix") || methods::is(x, "nMatrix")))
}

is_plain_text <- function(x) {
  is.character(x) && !all(is.na(number_hints(unique(c(x)))))
}

# Matrices of numbers that are equal where the matrices of text are. R compares text with a truth
# by spelling the truth, so those two words get 0 and 1.
code_text <- function(...) {
  texts <- lapply(list(...), spell_entries)
  words <- unique(c("FALSE", "TRUE", unlist(texts)))
  Map(function(text, x) array(match(text, words, incomparables = NA) - 1, numbers_dim(x)),
    texts, list(...)
  )
}

spell_entries <- function(x) {
  if (inherits(x, "gendet_sparse")) x <- signal_outcome(.Call(wrap__rounded_entries, x))
  as.character(x)
}

# Something from which `[[` takes each entry as it is, column by column.
entries_of <- function(operand, original) {
  if (inherits(operand, "gendet_sparse")) {
    as.matrix(original)
  } else if (is_gmp(operand)) {
    as.list(c(operand))
  } else if (is_spelt_frame(operand, original)) {
    as.list(exact_from_text(c(operand), integer = !any(grepl("/", operand, fixed = TRUE))))
  } else {
    operand
  }
}

# Whether the input path has spelt out a data frame that held no text.
is_spelt_frame <- function(operand, original) {
  is.character(operand) && is.data.frame(original) &&
    !any(vapply(entry_columns(original), is.character, NA))
}

is_bare_vector <- function(x) length(dim(x)) < 2 && (is.atomic(x) || is.list(x)) && !is.null(x)

# A vector as a matrix of one row or one column. A matrix stays as it is.
as_line <- function(x, row) {
  if (is_bare_vector(x)) {
    # gmp has no shape for an empty column, and text is as exact.
    if (is_gmp(x) && length(x) == 0) x <- character()
    dim(x) <- if (row) c(1L, length(x)) else c(length(x), 1L)
  }
  x
}
