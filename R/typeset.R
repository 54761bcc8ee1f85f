# Lays out products, matrices and Laplace's steps, for the console and for LaTeX.
#
# Rust sets an expression as an item: its sign, whether it is a sum, its `line`, and for a fraction
# what is `above` and `below` the bar. Those come in pieces, between which a line may break. Here
# pieces are a vector of their widths, named by their text.

console_notation <- function() if (cli::is_utf8_output()) "unicode" else "code"

minus_sign <- function(notation) if (notation == "unicode") "\u2212" else "-"

times_sign <- function(notation) switch(notation, unicode = "\u00d7", code = "*", latex = "\\cdot")

# How many terms of each sum to show.
terms_of_each_sum <- function(n, call) if (is.null(n)) 30 else check_shown(n, call)

cut_note <- function(items, n) {
  if (any(vapply(items, `[[`, NA, "cut"))) {
    sprintf("Each sum shows its first %s. `n = Inf` shows all.", counted(n, "term"))
  }
}

# Items for a matrix of code. If `take_out` finds a common denominator, its reciprocal follows them.
typeset_entries <- function(entries, notation, n, call, take_out = FALSE) {
  matrix <- symbolic_matrix(entries, "permanent")
  signal_outcome(.Call(wrap__entries_typeset, matrix, notation, n, take_out), call)
}

measured <- function(text, notation) {
  widths <- if (notation == "latex") typeset_width(trimws(text)) else nchar(text, "width")
  stats::setNames(widths, text)
}

as_one_piece <- function(pieces) stats::setNames(sum(pieces), paste(names(pieces), collapse = ""))

enclose <- function(pieces, before, after, notation) {
  ends <- c(1, length(pieces))
  extra <- measured(c(before, after), notation)
  names(pieces)[[1]] <- paste0(before, names(pieces)[[1]])
  names(pieces)[[ends[[2]]]] <- paste0(names(pieces)[[ends[[2]]]], after)
  for (side in 1:2) pieces[[ends[[side]]]] <- pieces[[ends[[side]]]] + extra[[side]]
  pieces
}

# A fraction in LaTeX is one piece, whose sides are broken to fit the `room`. A taller one than this
# might not fit a page, and gets a slash.
most_stacked_rows <- 12

unsigned_pieces <- function(item, notation, room = row_width, bar = "\\frac") {
  if (notation == "latex" && length(item$below) > 0) {
    sides <- lapply(item[c("above", "below")], measured, notation)
    rows <- lapply(sides, latex_lines, room)
    if (sum(lengths(rows)) <= most_stacked_rows) {
      text <- sprintf("%s{%s}{%s}", bar, gathered(rows$above), gathered(rows$below))
      return(stats::setNames(min(max(vapply(sides, sum, 0)) + 1, room), text))
    }
  }
  measured(item$line, notation)
}

signed_pieces <- function(item, notation, ...) {
  pieces <- unsigned_pieces(item, notation, ...)
  if (item$negative) enclose(pieces, minus_sign(notation), "", notation) else pieces
}

one_line <- function(item, notation) names(as_one_piece(signed_pieces(item, notation, room = Inf)))

gathered <- function(rows) {
  if (length(rows) == 1) {
    return(rows)
  }
  sprintf("\\begin{gathered} %s \\end{gathered}", paste(rows, collapse = " \\\\ "))
}

# A row that goes on with a product starts with a times sign.
latex_lines <- function(pieces, room = row_width, indent = "") {
  rows <- trimws(fill_rows(names(pieces), "", pieces, room))
  later <- sub("^(\\\\,|\\\\cdot) ", "\\\\times ", rows[-1])
  c(rows[[1]], sprintf("%s{} %s", indent, later))
}

console_lines <- function(pieces, start = "  ", indent = nchar(start, "width") + 2) {
  room <- max(getOption("width") - indent, 20)
  rows <- trimws(fill_rows(names(pieces), "", pieces, room))
  paste0(c(start, rep(strrep(" ", indent), length(rows) - 1)), rows)
}

# A matrix of items, as one piece. `kind` is amsmath's: "p" has brackets, and "v" has bars.
matrix_piece <- function(items, rows, kind) {
  cells <- lapply(items, function(item) as_one_piece(signed_pieces(item, "latex", Inf, "\\dfrac")))
  cells <- unlist(c(list(numeric()), unname(cells)))
  text <- matrix(as.character(names(cells)), rows)
  gap <- if (any(grepl("\\dfrac", text, fixed = TRUE))) " \\\\[2.5ex] " else " \\\\ "
  body <- paste(apply(text, 1, paste, collapse = " & "), collapse = gap)
  # amsmath's matrices stop at ten columns.
  text <- if (ncol(text) <= 10) {
    sprintf("\\begin{%smatrix} %s \\end{%smatrix}", kind, body, kind)
  } else {
    ends <- if (kind == "p") c("(", ")") else c("|", "|")
    array <- sprintf("\\begin{array}{%s} %s \\end{array}", strrep("c", ncol(text)), body)
    sprintf("\\left%s %s \\right%s", ends[[1]], array, ends[[2]])
  }
  widest <- if (length(cells) > 0) apply(matrix(cells, rows), 2, max)
  stats::setNames(sum(widest + 2), text)
}

# `rows(room)` gives the rows of mathematics, broken to that width.
as_latex <- function(rows, inline, call) {
  check_flag(inline, "inline", call)
  if (inline) {
    return(structure(paste(rows(Inf), collapse = " "), class = "Latex"))
  }
  blocks <- latex_blocks(rows(row_width), "\\begin{align*}", "\\end{align*}")
  structure(c("{\\allowdisplaybreaks", blocks, "}"), class = "Latex")
}

as_knitted <- function(rows, inline, heading = NULL, note = NULL) {
  if (isTRUE(inline)) {
    return(knitr::asis_output(paste0("$", trimws(paste(rows(Inf), collapse = " ")), "$")))
  }
  # Browsers set the fractions in an alignment small, unless they are told not to.
  rows <- gsub("\\frac{", "\\dfrac{", rows(row_width), fixed = TRUE)
  blocks <- latex_blocks(rows, "$$\\begin{aligned}", "\\end{aligned}$$")
  knitr::asis_output(paste(c("", heading, "", blocks, "", note, ""), collapse = "\n"))
}
