# From what users pass as a matrix of symbols to the text that Rust parses.

entries_as_text <- function(x, call) {
  shape <- dim(x)
  if (prod(shape) == 0) {
    return(array(character(), shape))
  }
  if (is.data.frame(x)) {
    warn_of_misreading(as_sheet(x, "x", call))
    # as.list() would turn an integer64 into the double that has its bits.
    x <- lapply(x, function(column) if (is_exact_column(column)) values_as_text(column) else column)
    x <- unlist(lapply(x, as.list), recursive = FALSE)
  } else if (isS4(x)) {
    x <- dense_numbers(x, "x", call)
  }
  text <- if (is.list(x) || is.expression(x)) vapply(x, item_as_text, "") else values_as_text(x)
  if (length(text) != prod(shape)) refuse_value(x, "x", "a matrix of symbols", call)
  if (anyNA(text)) {
    first <- which(is.na(text))[[1]]
    refuse(
      "input",
      sprintf("Entry [%s] of `x` is %s.", toString(arrayInd(first, shape)), describe(x[[first]])),
      "Each entry must be one real number, string, name or call.",
      call = call
    )
  }
  matrix(as_utf8(text), shape[[1]], shape[[2]])
}

item_as_text <- function(item) {
  if (is.expression(item) && length(item) == 1) item <- item[[1]]
  if (is.name(item) || is.call(item)) {
    return(code_as_text(item))
  }
  if (is.atomic(item) && length(item) == 1) values_as_text(item) else NA_character_
}

# deparse() either rounds every number to 15 digits, or spells 0.3 with 17.
code_as_text <- function(code) {
  text <- deparse1(code, backtick = TRUE, control = "digits17")
  long_number <- "`[^`]*`(*SKIP)(*FAIL)|(?<![\\w.])[0-9][0-9.]{15,}(e[+-][0-9]+)?"
  found <- gregexpr(long_number, text, perl = TRUE)
  regmatches(text, found) <- list(values_as_text(as.double(regmatches(text, found)[[1]])))
  text
}

# A double is the short decimal that reads back as it, if there is one, or else its binary value.
values_as_text <- function(x) {
  if (is.character(x) || inherits(x, c("factor", "bigz", "bigq", "integer64"))) {
    return(as.vector(as.character(x)))
  }
  if (!is.numeric(x) && !is.logical(x)) {
    return(rep(NA_character_, length(x)))
  }
  each_distinct(as.double(x), function(x) {
    if (isTRUE(all(x == trunc(x) & abs(x) <= .Machine$integer.max))) {
      return(sprintf("%d", as.integer(x)))
    }
    text <- replace(sprintf("%.15g", x), is.na(x), NA)
    long <- which(as.double(text) != x)
    replace(text, long, sprintf("(%s)", as.character(as.bigq(x[long]))))
  })
}

# Making a string takes R ten times as long as finding a repeat.
each_distinct <- function(x, spell) {
  distinct <- unique(x)
  spell(distinct)[match(x, distinct)]
}

check_symbol <- function(symbol, call = caller_env()) {
  check_string(symbol, "symbol", call)
  bytes <- nchar(symbol, "bytes")
  if (!validUTF8(as_utf8(symbol)) || bytes > 1000 || grepl("^[.][.]([.]|[0-9]+)$", symbol)) {
    refuse_value(symbol, "symbol", "a name that a variable can have", call)
  }
}

# The name as R code. deparse() would escape what the locale cannot show.
name_as_code <- function(name) {
  if (l10n_info()$`UTF-8` || !grepl("[^\001-\177]", name, useBytes = TRUE)) {
    return(deparse(as.name(name), backtick = TRUE))
  }
  paste0("`", gsub("([`\\\\])", "\\\\\\1", as_utf8(name)), "`")
}
