# From the values of a formula's variables, such as `t` and `v`, to those of its unknowns, such as
# `sin(t)` and `v[1,2]`.

# Rust parses the unknowns and spells them afresh, so they hold only what an entry may.
read_symbols <- function(formula, call = caller_env()) {
  parse_symbols(signal_outcome(.Call(wrap__formula_symbols, formula), call))
}

parse_symbols <- function(symbols) {
  symbols$variables <- as_native(symbols$variables)
  symbols$all <- as.call(c(quote(list), parse_code(symbols$unknowns)))
  symbols$quoted <- parse_code(symbols$quoted)
  symbols$bare <- symbols$variables %in% unlist(lapply(symbols$quoted, bare_names))
  symbols
}

# The variables that stand without an index.
bare_names <- function(code) {
  if (is.name(code)) {
    as.character(code)
  } else if (is.call(code) && !identical(code[[1]], quote(`[`))) {
    lapply(as.list(code)[-1], bare_names)
  }
}

# Which characters are letters depends on R's locale, so names beyond ASCII get backticks.
parse_code <- function(text) {
  wide <- nchar(text, "bytes") > nchar(text)
  name <- "`(?:[^`\\\\]|\\\\.)*`(*SKIP)(*FAIL)|((?:[\\w.]*[^[:ascii:]])+[\\w.]*)"
  if (any(wide)) text[wide] <- gsub(name, "`\\1`", text[wide], perl = TRUE)
  as.list(str2expression(as_native(text)))
}

# A matrix with a row for each unknown and a column for each point. `values` are in the order of
# the variables.
unknown_values <- function(symbols, values, call, exact = FALSE) {
  names(values) <- symbols$variables
  plain <- vapply(values, is.double, NA) & !vapply(values, is.object, NA)
  for (i in which(!plain)) values[[i]] <- as_value(values[[i]], names(values)[[i]], call)
  exact <- exact || any(vapply(values[!plain], is_gmp, NA))
  check_lengths(vapply(values[symbols$bare], length, 0L), call)
  unknowns <- if (!exact) all_at_once(symbols$all, values)
  if (is.null(unknowns)) unknowns <- lapply(symbols$quoted, value_of, values, exact, call)
  bind_unknowns(unknowns, exact, call)
}

# The same with no rounding, or NULL if an unknown has no rational value.
rational_values <- function(symbols, values, call) {
  unknowns <- tryCatch(
    suppressWarnings(unknown_values(symbols, values, call, exact = TRUE)),
    gendet_error_input = function(error) NULL
  )
  if (is_gmp(unknowns)) unknowns
}

# The number of points.
check_lengths <- function(sizes, call) {
  points <- max(sizes, 1) * all(sizes > 0)
  if (!all(sizes == 1 | sizes == points)) {
    refuse("shape", "The variables must all have the same length, or length 1.", call = call)
  }
  points
}

bind_unknowns <- function(unknowns, exact, call) {
  points <- check_lengths(if (exact) vapply(unknowns, length, 0L) else lengths(unknowns), call)
  if (exact && all(vapply(unknowns, is_gmp, NA))) {
    return(exact_rows(unknowns, points))
  }
  if (exact || points != 1) unknowns <- lapply(unknowns, function(it) rep_len(inexact(it), points))
  matrix(c(numeric(), unlist(unknowns)), length(unknowns), points, byrow = TRUE)
}

# The quick way. It gives NULL on any sign of a missing element, for value_of() to look into.
all_at_once <- function(code, values) {
  unknowns <- tryCatch(eval(code, values, asNamespace("stats")), error = function(error) NULL)
  if (all(lengths(unknowns) > 0) && !anyNA(unknowns, recursive = TRUE)) unknowns
}

# Base numbers, or gmp's.
as_value <- function(x, arg, call) {
  if (is_gmp(x) && is.null(attr(x, "mod"))) {
    return(x)
  }
  if (!is.object(x) && holds_numbers(x)) {
    return(x + 0)
  }
  dense_numbers(if (is.data.frame(x) || is.factor(x)) x else as_line(x, row = FALSE), arg, call)
}

dense_numbers <- function(x, arg, call) {
  numbers <- as_numbers(x, arg, call)
  values <- signal_outcome(.Call(wrap__dense_numbers, numbers, arg), call)
  if (length(values) > 0) dim(values) <- numbers_dim(numbers)
  values
}

# Where `exact`, the result is gmp's as far as it is rational.
value_of <- function(code, values, exact, call) {
  if (is.character(code)) {
    return(if (exact) as.bigq(code) else as.double(as.bigq(code)))
  }
  if (is.name(code) || identical(code[[1]], quote(`[`))) {
    value <- c(look_up(code, values, call))
    return(if (exact) exactly(value) else value)
  }
  name <- as.character(code[[1]])
  parts <- lapply(as.list(code)[-1], value_of, values, exact, call)
  if (!exact || !is_rational_step(name, parts)) {
    return(inexact_step(name, lapply(parts, inexact), call))
  }
  rational_step(name, lapply(parts, as.bigq), call)
}

inexact_step <- function(name, parts, call) {
  tryCatch(do.call(name, parts, envir = asNamespace("stats")), error = function(error) {
    problem <- sprintf("`%s()` can't take these values: %s.", name, conditionMessage(error))
    refuse("input", problem, call = call)
  })
}

look_up <- function(code, values, call) {
  if (is.name(code)) {
    return(values[[as.character(code)]])
  }
  name <- as.character(code[[2]])
  value <- values[[name]]
  index <- unlist(as.list(code)[-(1:2)])
  extent <- if (length(index) == 1) length(value) else dim(value)
  if (length(index) != length(extent) || any(index < 1 | index > extent)) {
    refuse("shape", sprintf("`%s` has no element `%s`.", name, deparse1(code)), call = call)
  }
  do.call(`[`, c(list(value), index))
}

is_rational_step <- function(name, parts) {
  all(vapply(parts, is_gmp, NA)) && switch(name,
    "^" = isTRUE(all(gmp::is.whole(parts[[2]]) & abs(parts[[2]]) <= 10000)),
    name %in% c("(", "+", "-", "*", "/")
  )
}

# gmp would stop R on a negative power of zero.
rational_step <- function(name, parts, call) {
  by_zero <- switch(name, "/" = parts[[2]] == 0, "^" = parts[[1]] == 0 & parts[[2]] < 0, FALSE)
  if (isTRUE(any(by_zero))) {
    refuse("input", "These values make an entry divide by zero.", call = call)
  }
  if (name == "^") parts[[2]] <- as.bigz(parts[[2]])
  do.call(name, parts)
}

exactly <- function(x) {
  if (is_gmp(x) || is.complex(x) || any(is.infinite(x))) {
    x
  } else if (all(x == trunc(x), na.rm = TRUE)) {
    as.bigz(x)
  } else {
    as.bigq(x)
  }
}

inexact <- function(x) if (is_gmp(x)) as.double(x) else x

exact_rows <- function(rows, points) {
  integer <- all(vapply(rows, inherits, NA, "bigz"))
  text <- unlist(lapply(rows, function(row) rep_len(as.character(row), points)))
  values <- exact_from_text(c(character(), matrix(text, length(rows), byrow = TRUE)), integer)
  if (length(values) == 0) {
    return(matrix(0, length(rows), points))
  }
  dim(values) <- c(length(rows), points)
  values
}
