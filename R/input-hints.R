# What to do about input that is not a matrix of numbers, in words that suit its class.

# Text -----------------------------------------------------------------------------------------

# Why text may fail to spell a number. The first pattern that fits gives the hint, in which X
# stands for the argument and TEXT for the text. type.convert() takes matrices and frames alike.
text_faults <- list(
  missing = c(
    "(?i)^(n/?a|n[.]a[.]|nan|null|none|missing|#[a-z/0]+[!?]?|[-?.\u2013\u2014]+)$",
    "If it marks a missing value, use `type.convert(X, na.strings = TEXT, as.is = TRUE)`."
  ),
  infinite = c(
    "(?i)^[-+]?inf(inity)?$",
    "Text is exact, so it can't be infinite. `type.convert(X, as.is = TRUE)` gives doubles."
  ),
  complex = c(
    "^[-+]?([0-9.]+(e[-+]?[0-9]+)? ?[-+] ?)?[0-9.]+(e[-+]?[0-9]+)?i$",
    "Text can't spell a complex number. Convert it with `type.convert(X, as.is = TRUE)`."
  ),
  decimal_comma = c(
    "^[-+\u2212]?([0-9]*,([0-9]{1,2}|[0-9]{4,})|0,[0-9]+)([eE][-+]?[0-9]+)?$",
    "For decimal commas, use `type.convert(X, dec = \",\", as.is = TRUE)`."
  ),
  # Not a date, such as 31.12.2024.
  grouped = c(
    "^(?![0-9]{1,2}[.][0-9]{1,2}[.][0-9]+$)[-+\u2212]?[0-9]+([.,'\u2019_\\h][0-9]+)+$",
    paste(
      "Numbers take a decimal point and no thousands separator.",
      "Remove separators with `gsub()`, or read a file that has decimal commas with `dec = \",\"`."
    )
  ),
  other_digits = c("^\\P{L}*(?![0-9])\\p{Nd}\\P{L}*$", "Numbers take the digits 0 to 9."),
  decorated = c(
    paste0(
      "^(?=.*[0-9])(?![0-9.]+$)[-+\u2212(']?([A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|kr[.]?)?",
      "\\h*[-\u2212]?[0-9.,'\\h]+",
      "(\\p{Sc}|%|USD|EUR|GBP|CHF|kr[.]?|k?g|[kcm]?m|lbs?|h|hrs?|min|s|k)?[)*]?$"
    ),
    "Numbers take no currency sign, per cent sign, unit or brackets. Remove those with `gsub()`."
  )
)

# The name of each text's fault, or NA.
text_fault <- function(text) {
  text <- trimws(legible(text), whitespace = "[\\h\\v]")
  fault <- rep(NA_character_, length(text))
  for (name in rev(names(text_faults))) {
    fault[grepl(text_faults[[name]][[1]], text, perl = TRUE)] <- name
  }
  fault
}

# The parser's own hint for each text, or NA where it spells a number or is NA.
number_hints <- function(text) signal_outcome(.Call(wrap__number_hints, as_utf8(text)))

text_hints <- function(text, arg, call) {
  fault <- text_fault(text)
  if (is.na(fault)) {
    return(c(stats::na.omit(number_hints(text)), if (has_letter(text)) symbol_hint(call)))
  }
  hint <- sub("(X,", paste0("(", arg, ","), text_faults[[fault]][[2]], fixed = TRUE)
  hint <- sub("TEXT", quote_text(text), hint, fixed = TRUE)
  c(hint, if (fault == "missing" && has_letter(text)) symbol_hint(call))
}

# How to pass symbols to the function that the user called, or to its twin.
symbol_hint <- function(call) {
  callee <- callee_of(call)
  if ("symbolic" %in% names(formals(callee))) {
    "If the entries are symbols, use `symbolic = TRUE`."
  } else if (identical(callee, permanent)) {
    "If the entries are symbols, use `symperm()`, the twin of `symdet()`."
  } else if (identical(callee, mdet) || identical(callee, gendet)) {
    "If the entries are symbols, use `symdet()`."
  }
}

# Rust found text that is not a number. Its message is the argument, the cell, and the text.
refuse_text <- function(message, call) {
  parts <- regmatches(message, regexec("^([^\n]*)\n([^\n]*)\n(.*)$", message))[[1]]
  arg <- gsub("`", "", parts[[2]], fixed = TRUE)
  text <- parts[[4]]
  problem <- sprintf("%s of `%s` is %s, which is not a number.", parts[[3]], arg, quote_text(text))
  refuse("input", problem, text_hints(text, arg, call), call = call)
}

# Valid UTF-8, for patterns to match. What is not that already is mostly from Windows.
legible <- function(text) {
  text <- as.character(text)
  foreign <- !validUTF8(text) & Encoding(text) != "latin1"
  text[foreign] <- iconv(text[foreign], "CP1252", "UTF-8", sub = "?")
  as_utf8(text)
}

is_text <- function(column) is.character(column) || is.factor(column)

is_blank <- function(column) {
  if (is_text(column)) !grepl("[^ \t]", column, useBytes = TRUE) else is.na(column)
}

has_letter <- function(text) grepl("\\p{L}", legible(text), perl = TRUE)

# Whether each cell is a word: text that is neither a number, however mistyped, nor blank.
is_word <- function(column) {
  if (!is_text(column)) {
    return(FALSE)
  }
  text <- legible(column)
  word <- !is.na(number_hints(text)) & !is_blank(text)
  word[word] <- text_fault(text[word]) %in% c(NA, "missing") &
    !grepl("^[-+0-9.]+(/0+|[eE][-+]?[0-9]{5,})$", text[word])
  word
}

# Whether a column is all words, but for blanks. "None" may be a label, but not among its like.
holds_words <- function(column) {
  if (!is_text(column) || !is.null(dim(column))) {
    return(FALSE)
  }
  filled <- column[!is_blank(column)]
  all(is_word(filled)) && !all(text_fault(filled) %in% "missing")
}

# Frames ---------------------------------------------------------------------------------------

# The reader that makes each class of frame has its own arguments.
reader_hints <- list(
  data.table = c(
    separator = "Read the file with its own `sep`.",
    no_header = "If the file has no header, read it with `header = FALSE`.",
    header = "Read the file with `header = TRUE`, and `skip =` for any title above it."
  ),
  tbl_df = c(
    separator = paste(
      "Match the separator to the file:",
      "`read_csv()` takes commas, `read_csv2()` semicolons, and `read_delim()` any `delim`."
    ),
    no_header = "If the file has no header, read it with `col_names = FALSE`.",
    header = "Read the file with `col_names = TRUE`, and `skip =` for any title above it."
  ),
  data.frame = c(
    separator = "Match `sep` to the file: `read.csv()` takes commas, and `read.csv2()` semicolons.",
    no_header = "If the file has no header, read it with `header = FALSE`.",
    header = "Read the file with `header = TRUE`, and `skip =` for any title above it."
  )
)

frame_class <- function(sheet) intersect(names(reader_hints), .class2(sheet$frame))[[1]]

reader_hint <- function(sheet, topic) reader_hints[[frame_class(sheet)]][[topic]]

# The code for a frame without these rows and columns. On a data.table, x[-1] drops a row.
code_without <- function(sheet, rows = NULL, cols = NULL) {
  minus <- function(lines) {
    code <- if (length(lines) > 0) deparse1(as.integer(lines), "", control = NULL)
    if (is.null(code)) "" else paste0("-", sub("^([0-9]+:[0-9]+)$", "(\\1)", code))
  }
  class <- frame_class(sheet)
  if (length(rows) == 0 && class != "data.table") {
    return(sprintf("%s[%s]", sheet$arg, minus(cols)))
  }
  narrow <- class == "data.frame" && length(sheet$columns) - length(cols) == 1
  sprintf("%s[%s, %s%s]", sheet$arg, minus(rows), minus(cols), if (narrow) ", drop = FALSE" else "")
}

drop_hint <- function(sheet, rows = NULL, cols = NULL) {
  them <- if (length(c(rows, cols)) > 1) "them" else "it"
  sprintf("Drop %s with `%s`.", them, code_without(sheet, rows, cols))
}

# as.matrix() would round the numbers beside an exact column.
keep_hint <- function(sheet) {
  if (!any(vapply(sheet$columns[sheet$body], is_exact_column, NA))) {
    entries <- if (sheet$labelled) code_without(sheet, cols = 1) else sheet$arg
    sprintf("If `%s` is right as it is, pass `as.matrix(%s)`.", sheet$arg, entries)
  }
}

# Other classes --------------------------------------------------------------------------------

# Code that turns the matrices of other packages into ones that gendet takes.
matrix_conversions <- c(
  spam = "spam::as.dgCMatrix.spam(X)",
  matrix.csr = "SparseM::as.matrix(X)",
  matrix.csc = "SparseM::as.matrix(X)",
  matrix.coo = "SparseM::as.matrix(X)",
  matrix.ssr = "SparseM::as.matrix(X)",
  matrix.ssc = "SparseM::as.matrix(X)",
  simple_triplet_matrix = "Matrix::sparseMatrix(X$i, X$j, x = X$v, dims = dim(X))",
  mpfrMatrix = "Rmpfr::formatMpfr(X)",
  mpfrArray = "Rmpfr::formatMpfr(X)",
  mpfr = "Rmpfr::formatMpfr(X)",
  igraph = "igraph::as_adjacency_matrix(X)"
)

# By class() alone, since inherits() would load the package of an S4 object.
conversion_hint <- function(x, arg) {
  known <- intersect(class(x), names(matrix_conversions))
  if (length(known) > 0) {
    code <- gsub("X", arg, matrix_conversions[[known[[1]]]], fixed = TRUE)
    sprintf("Convert it with `%s`.", code)
  }
}
