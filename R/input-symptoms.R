# The ways in which a spreadsheet is misread. A misread file can still look like a matrix, so each
# gets a message that names its cause. A symptom takes what as_sheet() made, and gives NULL, or a
# problem and its hints. The tables at the end put them in order, and only the first is reported.

# Errors ---------------------------------------------------------------------------------------

# With the wrong separator, a whole line becomes a row name. A decimal comma splits off its end.
unsplit_row_names <- function(sheet) {
  if (length(sheet$body) > 1) {
    return()
  }
  pattern <- if (length(sheet$body) == 0) "[,;\t|]| -?[0-9.]+ -?[0-9]" else "[;\t|]-?[0-9]+$"
  unsplit <- grep(pattern, sheet$row_names, value = TRUE, useBytes = TRUE)
  if (length(unsplit) > 0) {
    c(
      sprintf(
        "`%s` has the row name %s, so the file's columns were not split.",
        sheet$arg, quote_text(unsplit[[1]])
      ),
      reader_hint(sheet, "separator")
    )
  }
}

unsplit_column <- function(sheet) {
  if (length(sheet$columns) != 1 || !is_text(sheet$columns[[1]])) {
    return()
  }
  lines <- legible(sheet$columns[[1]])
  numbers <- grep("[,;\t|] ?\"?[-$0-9]| -?[0-9.]+ +-?[0-9]", lines)
  if (length(numbers) == 0) {
    return()
  }
  line <- lines[[numbers[[1]]]]
  titled <- any(grepl("[,;\t|]", lines[seq_len(numbers[[1]] - 1)]))
  c(
    sprintf("`%s` has one column, with %s in row %d.", sheet$arg, quote_text(line), numbers[[1]]),
    if (titled) title_hint else "It looks as if the file's columns were not split.",
    reader_hint(sheet, "separator"),
    if (!is.na(text_fault(line))) text_hints(line, sheet$arg, sheet$call)
  )
}

title_hint <- "If the file has a title above its header, pass over that with `skip =`."

# Above all the numbers, a row with words in the columns that should hold them.
header_in_a_row <- function(sheet) {
  rest <- Filter(function(column) !all(is_blank(column)), sheet$columns[-1])
  if (length(rest) == 0 || !all(vapply(rest, is_text, NA))) {
    return()
  }
  text <- matrix(unlist(lapply(rest, legible)), sheet$rows)
  words <- is_word(c(text))
  numbered <- row(text)[!words & !is_blank(text)]
  above <- which(words & row(text) < min(numbered, Inf))
  above <- above[is.na(text_fault(text[above]))]
  if (length(numbered) > 0 && length(above) > 0) {
    cell <- above[[which.max(row(text)[above])]]
    row <- row(text)[[cell]]
    c(
      sprintf(
        "Row %d of `%s` looks like a header or units: it holds %s, which is not a number.",
        row, sheet$arg, quote_text(text[[cell]])
      ),
      title_hint, sprintf("Otherwise use `%s`.", code_without(sheet, seq_len(min(numbered) - 1))),
      symbol_hint(sheet$call)
    )
  }
}

# Among numbers, an empty row is only NA.
empty_row_in_text <- function(sheet) {
  if (any(vapply(sheet$columns, function(it) is_text(it) && any(is_blank(it)), NA))) {
    rows <- empty_rows(sheet$columns)
    text <- Filter(is_text, sheet$columns)
    if (length(rows) > 0 && !all(is.na(number_hints(unlist(lapply(text, legible)))))) {
      c(sprintf("Row %d of `%s` is empty.", rows[[1]], sheet$arg), drop_hint(sheet, rows))
    }
  }
}

column_of_words <- function(sheet) {
  j <- Find(function(j) holds_words(sheet$columns[[j]]), sheet$body)
  if (is.null(j)) {
    return()
  }
  words <- legible(sheet$columns[[j]])
  blank <- is_blank(words)
  reason <- if (j == 2 && !is.null(index_column(sheet))) {
    paste("The column before it looks like row numbers.", drop_hint(sheet, cols = 1))
  } else if (j > 1) {
    paste("Only the first column may hold labels.", drop_hint(sheet, cols = j))
  } else if (length(sheet$columns) > 1) {
    flaw <- if (any(blank)) {
      sprintf("row %d has none", which.max(blank))
    } else {
      sprintf("%s is repeated", quote_text(words[[anyDuplicated(words)]]))
    }
    paste0("Its labels can't be row names, because ", flaw, ". ", drop_hint(sheet, cols = 1))
  }
  is_long <- length(sheet$columns) == 3 && identical(callee_of(sheet$call), best_assignment)
  pairs <- if (is_long) "If each row lists one pair and its cost, use `allowed_pairs()`."
  c(not_a_number(sheet, j, which.min(blank)), reason, pairs, symbol_hint(sheet$call))
}

text_among_numbers <- function(sheet) {
  for (j in Filter(function(j) is_text(sheet$columns[[j]]), sheet$body)) {
    text <- legible(sheet$columns[[j]])
    # A word, such as "Total", may be why the reader left the other cells as text.
    words <- is_word(text)
    row <- c(which(words), which(!is.na(number_hints(text))))[1]
    if (is.na(row)) next
    alone <- length(sheet$columns) > 1 && row %in% empty_rows(sheet$columns[-j])
    return(c(
      not_a_number(sheet, j, row),
      if (alone) paste("The rest of its row is empty, as for a note.", drop_hint(sheet, row)),
      if (j == 1 && mean(words) > 0.5) {
        paste("If the column holds labels, one looks like a number.", drop_hint(sheet, cols = 1))
      },
      text_hints(text[[row]], sheet$arg, sheet$call)
    ))
  }
}

column_of_another_type <- function(sheet) {
  fits <- function(column) holds_numbers(column) || is_exact_column(column)
  j <- Find(function(j) !fits(sheet$columns[[j]]), sheet$body)
  if (is.null(j)) {
    return()
  }
  column <- sheet$columns[[j]]
  labels <- sprintf("If it holds labels, drop it with `%s`.", code_without(sheet, cols = j))
  if (is.factor(column)) {
    problem <- paste(name_column(sheet, j), "is a factor, whose codes are not its values.")
    c(problem, "If it holds numbers, convert it with `as.character()`.", labels)
  } else {
    c(sprintf("%s must hold numbers, not %s.", name_column(sheet, j), describe(column)), labels)
  }
}

# Warnings -------------------------------------------------------------------------------------

empty_frame <- function(sheet) {
  if (length(sheet$columns) == 0) {
    c(sprintf("`%s` is empty: it has no columns.", sheet$arg), "Was its file or sheet empty?")
  } else if (sheet$rows == 0) {
    sprintf("`%s` is empty: it has a header, but no rows.", sheet$arg)
  }
}

index_column <- function(sheet) {
  j <- sheet$body[[1]]
  names <- sheet$names[sheet$body]
  pattern <- paste0(
    "^(X|X[.]|#|Unnamed[:. ]+0|)$|[a-z]I[Dd]$|",
    "(?i)(^|[._ ])(id|idx|index)$|^(no|nr|rn|row|row[._ ]?(id|names?|num|number))[.]?$"
  )
  made_up <- grepl("^(V|X|[.]{3})[0-9]+$", names) & !duplicated(names)
  named <- grepl(pattern, names[[1]], perl = TRUE) ||
    (names[[1]] %in% c("V1", "X1", "...1") && !all(made_up))
  first <- if (named && length(names) > 1) as_doubles(sheet$columns[[j]])
  if (isTRUE(first[1] %in% 0:1 && all(diff(first) == 1))) {
    c(paste(name_column(sheet, j), "looks like row numbers."), drop_hint(sheet, cols = j))
  }
}

line_of_totals <- function(sheet) {
  pattern <- "(?i)total|gesamt|^(all|overall)$|(^|[^a-z]|row|col)(sum|sums|summe|somm[ae]|suma)\\b"
  last <- c(row = sheet$rows, col = length(sheet$body))
  names <- c(row = legible(c(sheet$row_names[last[[1]]], "")[[1]]), col = rev(sheet$names)[[1]])
  found <- last > 1 & grepl(pattern, names, perl = TRUE)
  values <- if (any(found)) do.call(cbind, lapply(sheet$columns[sheet$body], as_doubles))
  found[found] <- vapply(names(which(found)), FUN.VALUE = NA, function(side) {
    ends_in_sums(if (side == "row") t(values) else values)
  })
  if (any(found)) {
    lines <- sprintf("%s, %s,", c("row", "column"), quote_text(names))[found]
    c(
      sprintf(
        "The last %s of `%s` %s the sums of the others.", paste(lines, collapse = " and the last "),
        sheet$arg, if (all(found)) "hold" else "holds"
      ),
      drop_hint(sheet, if (found[[1]]) sheet$rows, if (found[[2]]) length(sheet$columns))
    )
  }
}

# Whether the last column holds the rows' sums, as far as the decimals that a sheet shows.
ends_in_sums <- function(values) {
  parts <- values[, -ncol(values), drop = FALSE]
  decimals <- Find(function(n) all(abs(round(values, n) - values) < 1e-9, na.rm = TRUE), 0:6)
  rounding <- if (isTRUE(decimals > 0)) ncol(values) / 2 / 10^decimals else 0
  slack <- rounding + 1e-6 * rowSums(abs(parts), na.rm = TRUE)
  fits <- abs(rowSums(parts, na.rm = TRUE) - values[, ncol(values)]) <= slack
  all(fits, na.rm = TRUE) && !all(is.na(fits))
}

# Readers make a header of the first row even if that is data, and repair its names: X6, X.6,
# X6.1 or 6...2. Plain X1, X2, X3 is what data.frame() calls a matrix's columns.
data_in_the_header <- function(sheet) {
  if (sheet$rows != length(sheet$columns) - 1 || !is.null(sheet$row_names)) {
    return()
  }
  names <- sub("^X|[.]{3}[0-9]+$", "", sheet$names)
  if (all(grepl("^[-+.]?[0-9][-+0-9.,e]*$", names)) && !is_consecutive(as_doubles(names))) {
    shown <- toString(sheet$names, 40)
    problem <- sprintf("The names of `%s` look like a row of numbers: %s.", sheet$arg, shown)
    c(problem, reader_hint(sheet, "no_header"))
  }
}

# A header of years or other numbers can pass for data, and the columns get made-up names.
header_in_the_data <- function(sheet) {
  rest <- sheet$columns[-1]
  made_up <- grepl("^(V[0-9]+|X([.][0-9]+)?|[.]{3}[0-9]+)$", sheet$names[-1])
  if (length(rest) < 3 || !all(made_up)) {
    return()
  }
  first <- vapply(rest, function(column) as_doubles(column)[[1]], 1)
  cornered <- if (sheet$labelled) sheet$rows == length(rest) + 1 else is.na(sheet$columns[[1]][1])
  if (isTRUE(cornered) && is_consecutive(first)) {
    problem <- sprintf("Row 1 of `%s` looks like a header: %s.", sheet$arg, toString(first, 40))
    c(problem, reader_hint(sheet, "header"))
  }
}

# read.csv2() takes the two columns "a,b" and "1,2" for one, named a.b, that holds 1.2.
joined_columns <- function(sheet) {
  column <- sheet$columns[[1]]
  if (length(sheet$columns) > 1 || !is.double(column) || is.object(column)) {
    return()
  }
  fractions <- any(column %% 1 != 0, na.rm = TRUE)
  if (grepl(".[,;].", sheet$names) || (grepl(".[.].", sheet$names) && fractions)) {
    problem <- sprintf("`%s` has just one column, named %s.", sheet$arg, quote_text(sheet$names))
    c(problem, reader_hint(sheet, "separator"))
  }
}

# readr takes the other convention's decimal mark for a thousands separator, and reads 1,5 as 15.
# It records that it dropped marks, which no integer below 1000 would have.
dropped_decimal_marks <- function(sheet) {
  dropped <- Filter(function(it) inherits(it, "collector_number"), attr(sheet$frame, "spec")$cols)
  is_small <- function(values) all(values %% 1 == 0 & abs(values) < 1000, na.rm = TRUE)
  suspects <- which(names(sheet$columns) %in% names(dropped))
  j <- Find(function(j) isTRUE(is_small(as_doubles(sheet$columns[[j]]))), suspects)
  if (!is.null(j)) {
    c(
      paste(name_column(sheet, j), "may have lost its decimal marks, as when 1,5 is read as 15."),
      "Give the file's own mark when you read it, as in `locale = locale(decimal_mark = \",\")`."
    )
  }
}

# With decimal commas, a reader leaves 1.090 as text, which would then mean 1.09.
points_for_thousands <- function(sheet) {
  columns <- sheet$columns[sheet$body]
  is_grouped <- function(column) {
    if (!is.character(column)) {
      return(FALSE)
    }
    text <- column[!is.na(column)]
    pointed <- grepl("^-?[1-9][0-9]{0,2}[.][0-9]{3}$", text)
    plain <- grepl("^-?[0-9]{1,3}$", text)
    any(pointed) && all(pointed | plain) && (any(plain) || any(vapply(columns, is.numeric, NA)))
  }
  j <- Position(is_grouped, columns)
  if (!is.na(j)) {
    cell <- quote_text(grep(".", columns[[j]], fixed = TRUE, value = TRUE)[[1]])
    c(
      sprintf("%s has the text %s, read as a decimal.", name_column(sheet, sheet$body[[j]]), cell),
      "If its point separates thousands, remove that with `gsub()`. Otherwise add a trailing 0."
    )
  }
}

empty_lines <- function(sheet) {
  columns <- sheet$columns[sheet$body]
  if (!any(vapply(columns, anyNA, NA))) {
    return()
  }
  # A worker may be allowed no job, and the result will name that row.
  is_meant <- sheet$labelled && identical(callee_of(sheet$call), best_assignment)
  rows <- if (!is_meant) empty_rows(columns)
  cols <- sheet$body[vapply(columns, function(column) all(is.na(column)), NA)]
  if (length(c(rows, cols)) > 0 && length(rows) < sheet$rows) {
    line <- c(sprintf("Row %d of `%s`", rows, sheet$arg), name_column(sheet, cols))[[1]]
    c(
      paste(line, "is empty, so its entries are `NA`."),
      paste("Spreadsheets often save empty rows and columns.", drop_hint(sheet, rows, cols))
    )
  }
}

# The tables -----------------------------------------------------------------------------------

frame_errors <- list(
  unsplit_row_names, unsplit_column, header_in_a_row, empty_row_in_text, column_of_words,
  text_among_numbers, column_of_another_type
)

frame_warnings <- list(
  empty_frame, index_column, line_of_totals, data_in_the_header, header_in_the_data,
  joined_columns, dropped_decimal_marks, points_for_thousands, empty_lines
)

name_column <- function(sheet, j) {
  name <- ifelse(nzchar(sheet$names[j]), paste0("`", encodeString(sheet$names[j]), "`"), j)
  sprintf("Column %s of `%s`", name, sheet$arg)
}

not_a_number <- function(sheet, j, cell) {
  text <- quote_text(legible(sheet$columns[[j]])[[cell]])
  row <- (cell - 1) %% sheet$rows + 1
  sprintf("%s has %s in row %d, which is not a number.", name_column(sheet, j), text, row)
}

empty_rows <- function(columns) {
  is_empty <- function(column) rowSums(matrix(!is_blank(column), NROW(is.na(column)))) == 0
  which(Reduce(`&`, lapply(columns, is_empty)))
}

# NA where a cell is not one real number.
as_doubles <- function(column) {
  if (is.list(column)) rep(NA_real_, NROW(column)) else suppressWarnings(as.double(column))
}

is_consecutive <- function(values) isTRUE(all(diff(values) == 1))
