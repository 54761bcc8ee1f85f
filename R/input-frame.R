# Data frames, mostly from read.csv(). Each way in which a file goes wrong gets a message that names
# it, since a frame that was misread can still look like a matrix.

from_frame <- function(x, arg, call) {
  columns <- as.list(x)
  labels <- column_labels(x)
  check_row_names(x, arg, call)
  for (j in seq_along(columns)) check_column(columns, j, labels[[j]], arg, call)
  warn_of_row_numbers(columns, arg, call)
  warn_of_lost_row(x, arg, call)
  warn_of_joined_columns(x, arg, call)
  warn_of_empty_lines(x, labels, arg, call)
  frame_matrix(x, arg, call)
}

# Numbers stay numbers, unless a column is exact: then all become text, which loses nothing.
frame_matrix <- function(x, arg, call) {
  columns <- as.list(x)
  exact <- vapply(columns, is_exact_column, NA)
  if (any(exact)) {
    if (any(is.infinite(unlist(columns[!exact])))) {
      caution(
        "range", sprintf("An entry of `%s` is infinite, and is read as `NA`.", arg),
        "An exact column makes the whole matrix exact. `as.double()` on that column avoids this.",
        call = call
      )
    }
    columns <- lapply(columns, spell_exactly)
  }
  entries <- unlist(lapply(columns, unclass), use.names = FALSE)
  widths <- vapply(x, function(column) if (is_gmp(column)) 1L else NCOL(column), 1L)
  row_names <- if (.row_names_info(x) > 0) row.names(x)
  matrix(
    if (is.null(entries)) double() else entries, nrow(x), sum(widths),
    dimnames = list(row_names, if (all(widths == 1)) names(x))
  )
}

is_exact_column <- function(column) {
  is.character(column) || is_gmp(column) || inherits(column, "integer64")
}

spell_exactly <- function(column) {
  if (is_exact_column(column) || is.complex(column)) {
    return(as.character(column))
  }
  finite <- is.finite(column)
  text <- rep(NA_character_, length(column))
  text[finite] <- as.character(as.bigq(as.double(column[finite])))
  text
}

column_labels <- function(x) {
  named <- !is.na(names(x)) & nzchar(names(x))
  labels <- as.character(seq_along(x))
  labels[named] <- paste0("`", encodeString(names(x)[named]), "`")
  labels
}

check_column <- function(columns, j, label, arg, call) {
  column <- columns[[j]]
  subject <- sprintf("Column %s of `%s`", label, arg)
  if (is.factor(column)) {
    refuse(
      "input", paste(subject, "is a factor, whose codes are not its values."),
      "If it holds numbers, convert it with `as.character()`.", label_hint(j, arg),
      call = call
    )
  }
  if (is.character(column)) {
    check_text_column(columns, j, subject, arg, call)
  } else if (!holds_numbers(column) && !is_gmp(column)) {
    refuse(
      "input", sprintf("%s must hold numbers, not %s.", subject, describe(column)), call = call
    )
  }
}

check_text_column <- function(columns, j, subject, arg, call) {
  text <- columns[[j]]
  hints <- signal_outcome(.Call(wrap__number_hints, as_utf8(text)), call)
  # A word, such as "Total", may be why the reader left the other cells as text.
  row <- c(which(!is.na(hints) & has_word(text)), which(!is.na(hints)))[1]
  if (is.na(row)) {
    return()
  }
  cell <- quote_text(text[[row]])
  problem <- sprintf("%s has %s in row %d, which is not a number.", subject, cell, row)
  refuse("input", problem, text_hint(columns, j, row, hints, arg), call = call)
}

# The likeliest reason for text that is not a number.
text_hint <- function(columns, j, row, hints, arg) {
  matches <- function(pattern) any(grepl(pattern, columns[[j]], useBytes = TRUE))
  header <- header_row(columns)
  if (length(columns) == 1 && matches("[0-9].*[,;\t|].*[0-9]")) {
    c(separator_hint, hints[[row]])
  } else if (!is.na(header)) {
    c(
      sprintf("Row %d looks like a header or units, so there may be a title above it.", header),
      "Pass over a title with `skip =` when you read the file."
    )
  } else if (all(vapply(columns, function(column) is_blank(column)[[row]], NA))) {
    sprintf("Row %d is empty. Drop it with `%s[-%d, ]`.", row, arg, row)
  } else if (!anyNA(hints) && !matches("^[^[:alpha:]]*[0-9][^[:alpha:]]*$")) {
    label_hint(j, arg)
  } else {
    hints[[row]]
  }
}

separator_hint <- paste(
  "It looks as if the file's columns were not split.",
  "Match `sep` to the file: `read.csv()` takes commas, and `read.csv2()` semicolons."
)

label_hint <- function(j, arg) {
  sprintf(
    "If it holds labels, drop it with `%s[-%d]`, or read it with `row.names = %d`.", arg, j, j
  )
}

is_blank <- function(column) is.na(column) | !grepl("[^ \t]", column, useBytes = TRUE)

has_word <- function(column) {
  is.character(column) & grepl("^[^0-9]*[A-Za-z]", column, useBytes = TRUE)
}

# The first row, but for the last, that has a word in each column after the first.
header_row <- function(columns) {
  wordy <- Reduce(`&`, lapply(columns[-1], has_word))
  if (is.null(wordy) || wordy[[length(wordy)]]) NA else which(wordy)[1]
}

# read.csv() splits "1;2,5" into the row name "1;2" and the number 5.
check_row_names <- function(x, arg, call) {
  split <- grep(";[-0-9]+$", row.names(x), value = TRUE, useBytes = TRUE)
  if (length(x) == 1 && length(split) > 0) {
    problem <- sprintf("`%s` has the row name %s, and one column.", arg, quote_text(split[[1]]))
    refuse("input", problem, separator_hint, "It may also have decimal commas.", call = call)
  }
}

# read.csv() makes a header of the first row even if that is data, and names it X6, X7, X2.
# Plain X1, X2, X3 is what data.frame() calls a matrix's columns.
warn_of_lost_row <- function(x, arg, call) {
  if (nrow(x) != length(x) - 1 || !all(grepl("^X[.]?[0-9][0-9.e]*$", names(x), useBytes = TRUE))) {
    return()
  }
  if (!isTRUE(all(diff(suppressWarnings(as.numeric(sub("^X", "", names(x))))) == 1))) {
    caution(
      "input", sprintf(
        "The names of `%s` look like a row of numbers: %s.", arg, toString(names(x), 40)
      ),
      "If the file has no header, read it with `header = FALSE`. Otherwise use `as.matrix()`.",
      call = call
    )
  }
}

# read.csv2() takes the two columns "a,b" and "1,2" for one, named a.b, that holds 1.2.
warn_of_joined_columns <- function(x, arg, call) {
  joined <- length(x) == 1 && grepl(".[.].", names(x), useBytes = TRUE)
  if (joined && is.double(x[[1]]) && any(x[[1]] %% 1 != 0, na.rm = TRUE)) {
    caution(
      "input", sprintf("`%s` has just one column, named %s.", arg, quote_text(names(x))),
      separator_hint, "If it is right, use `as.matrix()`.",
      call = call
    )
  }
}

warn_of_row_numbers <- function(columns, arg, call) {
  name <- names(columns)[1]
  if (length(columns) < 2 || !isTRUE(name %in% c("X", "...1", "", "Unnamed: 0", "Unnamed..0"))) {
    return()
  }
  first <- suppressWarnings(as.double(columns[[1]]))
  if (isTRUE(first[1] %in% 0:1 && all(diff(first) == 1))) {
    caution(
      "input", sprintf("The first column of `%s`, `%s`, looks like saved row numbers.", arg, name),
      sprintf("Drop it with `%s[-1]`, or read the file with `row.names = 1`.", arg),
      "If it is data, use `as.matrix()`.",
      call = call
    )
  }
}

warn_of_empty_lines <- function(x, labels, arg, call) {
  if (nrow(x) == 0 && length(x) > 0) {
    caution("input", sprintf("`%s` has a header, but no rows.", arg), call = call)
  }
  absent <- lapply(x, function(column) rowSums(as.matrix(!is.na(column))) == 0)
  if (all(unlist(absent))) {
    return()
  }
  rows <- which(Reduce(`&`, absent))
  lines <- c(sprintf("Row %d", rows), sprintf("Column %s", labels[vapply(absent, all, NA)]))
  if (length(lines) > 0) {
    caution(
      "input", sprintf("%s of `%s` is empty, so its entries are `NA`.", lines[[1]], arg),
      "Spreadsheets often save empty rows and columns. Drop it if it is not part of the matrix.",
      call = call
    )
  }
}
