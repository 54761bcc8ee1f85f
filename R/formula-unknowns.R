# From the values of a formula's variables, such as `t` and `v`, to those of its symbols and calls,
# such as `v[1,2]` and `sin(t)`. Rust does the arithmetic that makes the unknowns of them.

# Rust parses the unknowns and spells them afresh, so they hold only what an entry may.
read_symbols <- function(formula, call = caller_env()) {
  parse_symbols(signal_outcome(.Call(wrap__formula_symbols, formula), call))
}

parse_symbols <- function(symbols) {
  needs <- signal_outcome(.Call(wrap__point_needs, symbols$unknowns))
  symbols$plain <- identical(needs$symbols, symbols$unknowns)
  needs <- lapply(needs, parse_code)
  symbols$variables <- as_native(symbols$variables)
  symbols$bare <- symbols$variables %in% vapply(Filter(is.name, needs$symbols), as.character, "")
  c(symbols, lapply(needs, function(code) as.call(c(quote(list), code))))
}

# Which characters are letters depends on R's locale, so names beyond ASCII get backticks.
parse_code <- function(text) {
  wide <- nchar(text, "bytes") > nchar(text)
  name <- "`(?:[^`\\\\]|\\\\.)*`(*SKIP)(*FAIL)|((?:[\\w.]*[^[:ascii:]])+[\\w.]*)"
  if (any(wide)) text[wide] <- gsub(name, "`\\1`", text[wide], perl = TRUE)
  as.list(str2expression(as_native(text)))
}

# The symbols and the calls are matrices with a column for each point. `values` are in the order of
# the variables.
points_of <- function(symbols, values, call) {
  names(values) <- symbols$variables
  plain <- vapply(values, is.double, NA) & !vapply(values, is.object, NA)
  for (i in which(!plain)) values[[i]] <- as_value(values[[i]], names(values)[[i]], call)
  exact <- any(vapply(values[!plain], is_gmp, NA))
  count <- check_lengths(vapply(values[symbols$bare], length, 0L), call)
  found <- if (!exact) all_at_once(symbols$symbols, values)
  if (is.null(found)) found <- lapply(as.list(symbols$symbols)[-1], look_up, values, call)
  if (exact) values <- lapply(values, function(it) `dim<-`(inexact(it), dim(it)))
  list(
    unknowns = if (!symbols$plain) symbols$unknowns,
    symbols = if (exact) exact_rows(found, count) else bind_rows(found, count),
    calls = bind_rows(call_values(symbols$calls, values, call), count)
  )
}

# The number of points.
check_lengths <- function(sizes, call) {
  points <- max(sizes, 1) * all(sizes > 0)
  if (!all(sizes == 1 | sizes == points)) {
    refuse("shape", "The variables must all have the same length, or length 1.", call = call)
  }
  points
}

bind_rows <- function(rows, count) {
  if (count != 1) rows <- lapply(rows, rep_len, count)
  matrix(c(numeric(), unlist(rows, use.names = FALSE)), length(rows), count, byrow = TRUE)
}

# The quick way. It gives NULL on any sign of a missing element, for look_up() to look into.
all_at_once <- function(code, values) {
  found <- tryCatch(eval(code, values, baseenv()), error = function(error) NULL)
  if (all(lengths(found) > 0) && !anyNA(found, recursive = TRUE)) found
}

call_values <- function(code, values, call) {
  if (length(code) == 1) {
    return(list())
  }
  tryCatch(eval(code, values, asNamespace("stats")), error = function(error) {
    failed <- deparse1(conditionCall(error)[[1]])
    problem <- sprintf("`%s()` can't take these values: %s.", failed, conditionMessage(error))
    refuse("input", problem, call = call)
  })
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

# Doubles, if a row is complex or infinite.
exact_rows <- function(rows, count) {
  exact <- lapply(rows, function(row) exactly(c(row)))
  if (!all(vapply(exact, is_gmp, NA))) {
    return(bind_rows(lapply(rows, inexact), count))
  }
  integer <- all(vapply(exact, inherits, NA, "bigz"))
  text <- unlist(lapply(exact, function(row) rep_len(as.character(row), count)))
  values <- exact_from_text(c(character(), matrix(text, length(rows), byrow = TRUE)), integer)
  if (length(values) == 0) {
    return(matrix(0, length(rows), count))
  }
  dim(values) <- c(length(rows), count)
  values
}
