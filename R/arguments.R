# Checks of the arguments that are not matrices.

# Callers test `...length()` first, which is far quicker than a call.
refuse_dots <- function(..., call = caller_env()) {
  named <- setdiff(...names(), c("", NA))
  found <- if (length(named) > 0) paste0("`", named[[1]], "`") else "an unnamed argument"
  known <- names(formals(callee_of(call)))
  later <- sprintf("`%s =`", known[cumsum(known == "...") > 0 & known != "..."])
  meant <- if (length(named) > 0) closest_name(named[[1]], setdiff(known, "..."))
  refuse(
    "input", paste0("`...` must be empty, but holds ", found, "."),
    if (length(meant) > 0) {
      sprintf("Did you mean `%s =`?", meant)
    } else if (length(later) > 0) {
      paste0("Arguments after `...` must be named in full: ", toString(later), ".")
    },
    call = call
  )
}

# The known name that `name` shortens, lengthens or misspells, if any.
closest_name <- function(name, known) {
  name <- tolower(legible(name))
  distance <- drop(utils::adist(name, known))
  overlaps <- startsWith(known, name) | (startsWith(name, known) & nchar(known) > 1)
  close <- overlaps | distance <= pmin(2, nchar(known) %/% 2)
  known[close][which.min(distance[close])]
}

# The function that is running in the frame `call`.
callee_of <- function(call) {
  frame <- Position(function(frame) identical(frame, call), sys.frames())
  if (is.na(frame)) function() NULL else sys.function(frame)
}

check_flag <- function(x, arg, call = caller_env()) {
  if (!rlang::is_bool(x)) refuse_value(x, arg, "`TRUE` or `FALSE`", call)
}

check_string <- function(x, arg, call = caller_env()) {
  if (missing(x)) refuse_missing(arg, call)
  if (!rlang::is_string(x) || !nzchar(x)) refuse_value(x, arg, "one string", call)
}

check_whole <- function(x, arg, min = 0, max = Inf, call = caller_env()) {
  if (missing(x)) refuse_missing(arg, call)
  if (!is.numeric(x) || !isTRUE(is.finite(x) & x == trunc(x) & x >= min & x <= max)) {
    range <- if (is.finite(max)) paste("from", min, "to", max) else paste("of at least", min)
    refuse_value(x, arg, paste("a whole number", range), call)
  }
}

# As match.arg(), which is slower than a small determinant, but without partial matching.
choose_one <- function(x, arg, choices, call = caller_env()) {
  if (identical(x, choices)) {
    return(choices[[1]])
  }
  if (!rlang::is_string(x, choices)) {
    refuse_value(x, arg, paste("one of", toString(quote_text(choices))), call)
  }
  x
}

refuse_missing <- function(arg, call = caller_env()) {
  refuse("input", sprintf("`%s` is missing, and has no default.", arg), call = call)
}

refuse_value <- function(x, arg, expected, call = caller_env()) {
  problem <- sprintf("`%s` must be %s, not %s.", arg, expected, describe(x))
  refuse("input", problem, conversion_hint(x, arg), call = call)
}

# A value, as it reads after "not" in a message.
describe <- function(x) {
  if (is.null(x)) {
    "`NULL`"
  } else if (is.object(x)) {
    paste0("an object of class <", class(x)[[1]], ">")
  } else if (is.atomic(x) && length(x) == 1 && is.null(dim(x))) {
    if (is.character(x)) quote_text(x) else format(x, digits = 15)
  } else if (length(dim(x)) > 1) {
    paste("a", paste(dim(x), collapse = " x "), mode(x), if (is.matrix(x)) "matrix" else "array")
  } else if (any(is.atomic(x), is.vector(x))) {
    paste0("a ", mode(x), if (is.atomic(x)) " vector", " of length ", length(x))
  } else {
    paste("a", mode(x))
  }
}

# The user's text, quoted, escaped and cut short.
quote_text <- function(text) {
  quoted <- encodeString(text, quote = "\"")
  ifelse(nchar(quoted) > 62, paste0(substr(quoted, 1, 58), "...\""), quoted)
}
