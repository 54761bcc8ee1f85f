# Data frames as matrices. input-symptoms.R holds the checks that they pass on the way.

from_frame <- function(x, arg, call) {
  sheet <- as_sheet(x, arg, call, has_labels(x))
  problem <- first_symptom(frame_errors, sheet)
  if (!is.null(problem)) refuse("input", problem, call = call)
  warn_of_misreading(sheet)
  frame_matrix(sheet)
}

warn_of_misreading <- function(sheet) {
  doubt <- first_symptom(frame_warnings, sheet)
  if (!is.null(doubt)) caution("input", doubt, keep_hint(sheet), call = sheet$call)
}

first_symptom <- function(symptoms, sheet) {
  for (symptom in symptoms) {
    lines <- symptom(sheet)
    if (!is.null(lines)) {
      return(lines)
    }
  }
}

# What the checks look at. `body` numbers the columns that hold the entries. Frames are never
# subscripted here, because `[` means something else in each class of them.
as_sheet <- function(x, arg, call, labelled = FALSE) {
  columns <- as.list(x)
  body <- setdiff(seq_along(columns), if (labelled) 1)
  row_names <- if (labelled) as.character(x[[1]]) else if (.row_names_info(x) > 0) row.names(x)
  list(
    frame = x, arg = arg, call = call, columns = columns, labelled = labelled, body = body,
    rows = nrow(x), names = legible(rlang::names2(x)), row_names = row_names
  )
}

# Whether the first column gives the row names.
has_labels <- function(x) {
  length(x) > 1 && holds_words(x[[1]]) && !any(is_blank(x[[1]])) && !anyDuplicated(x[[1]])
}

# The columns that hold the entries.
entry_columns <- function(x) if (has_labels(x)) as.list(x)[-1] else as.list(x)

# Numbers stay numbers, unless a column is exact: then all become text, which loses nothing.
frame_matrix <- function(sheet) {
  columns <- sheet$columns[sheet$body]
  widths <- vapply(columns, function(column) if (is_gmp(column)) 1L else NCOL(column), 1L)
  exact <- vapply(columns, is_exact_column, NA)
  if (any(exact)) {
    if (any(is.infinite(unlist(columns[!exact])))) {
      caution(
        "range", sprintf("An entry of `%s` is infinite, and is read as `NA`.", sheet$arg),
        "An exact column makes the whole matrix exact. `as.double()` on that column avoids this.",
        call = sheet$call
      )
    }
    columns <- lapply(columns, spell_exactly)
  }
  entries <- unlist(lapply(columns, unclass), use.names = FALSE)
  matrix(
    if (is.null(entries)) double() else entries, sheet$rows, sum(widths),
    dimnames = list(sheet$row_names, if (all(widths == 1)) names(columns))
  )
}

is_exact_column <- function(column) {
  is.character(column) || is_gmp(column) || inherits(column, "integer64")
}

spell_exactly <- function(column) {
  if (is_exact_column(column) || is.complex(column)) {
    return(as_utf8(as.character(column)))
  }
  finite <- is.finite(column)
  text <- rep(NA_character_, length(column))
  text[finite] <- as.character(as.bigq(as.double(column[finite])))
  text
}
