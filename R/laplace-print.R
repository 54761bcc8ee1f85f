#' Print or typeset a Laplace expansion
#'
#' The result of [laplace()] prints as a table of its steps, and then the working. `toLatex()` gives
#' the working in an `align*` environment of the LaTeX package amsmath: the determinant, each entry
#' times its submatrix, each entry times its minor, the contributions, and the total. In a knitr or
#' Quarto document it prints as displayed mathematics by itself.
#'
#' Submatrices are drawn where they fit: through order 8 at the console, and through order 6 in
#' LaTeX.
#'
#' @param x,object A result of [laplace()].
#' @param ... Not used.
#' @param digits The significant digits shown of numbers that are not whole. Exact numbers and
#'   formulas are not rounded.
#' @param n The most steps to show.
#' @param inline Whether to give bare mathematics on one line, to go inside a line of text.
#' @return `format()` returns the lines, and `print()` returns `x` invisibly. `toLatex()` returns
#'   lines of class `Latex`, and `knit_print()` text for knitr.
#' @examples
#' steps <- laplace(rbind(c("2 - lambda", "1"), c("1", "2 - lambda")), symbolic = TRUE)
#' steps
#' toLatex(steps)
#' @export
print.gendet_laplace <- function(x, ..., digits = getOption("digits"), n = 20) {
  writeLines(laplace_lines(x, digits, n))
  invisible(x)
}

#' @rdname print.gendet_laplace
#' @export
format.gendet_laplace <- function(x, ..., digits = getOption("digits"), n = 20) {
  laplace_lines(x, digits, n)
}

#' @rdname print.gendet_laplace
#' @export
toLatex.gendet_laplace <- function(object, ..., digits = getOption("digits"), n = 20,
                                   inline = FALSE) {
  shown <- typeset_steps(object, "latex", digits, n, terms = Inf)
  as_latex(laplace_rows(shown), inline, rlang::current_env())
}

#' @rdname print.gendet_laplace
#' @exportS3Method knitr::knit_print
knit_print.gendet_laplace <- function(x, ..., digits = getOption("digits"), # nolint: object_name.
                                      n = 20, inline = FALSE) {
  shown <- typeset_steps(x, "latex", digits, n)
  as_knitted(laplace_rows(shown), inline, paste0(laplace_heading(x, "\u00d7"), ":"), shown$note)
}

laplace_heading <- function(x, by = "x") {
  line <- paste(if (x$along == "row") "row" else "column", x$index)
  heading <- sprintf("Laplace expansion of a %d %s %d determinant", x$order, by, x$order)
  if (x$order == 0) heading else paste(heading, "along", line)
}

# The steps that are shown, and an item (see typeset.R) for each value in them.
typeset_steps <- function(x, notation, digits, n, terms = NULL, call = caller_env()) {
  check_whole(digits, "digits", 1, 22, call)
  if (!identical(n, Inf)) check_whole(n, "n", 1, call = call)
  steps <- utils::head(as.data.frame(x), n)
  cells <- if (x$order <= drawn_order) x$cells
  values <- c(steps[c("entry", "minor", "contribution")], list(cells = cells, value = x$value))
  text <- lapply(values, spell, digits)
  all <- unlist(text, use.names = FALSE)
  terms <- terms_of_each_sum(terms, call)
  symbolic <- is.character(x$value)
  items <- if (symbolic) {
    typeset_entries(entries_as_text(matrix(all), call), notation, terms, call)
  } else {
    lapply(all, number_item, notation)
  }
  shown <- split(items, factor(rep(names(text), lengths(text)), names(text)))
  c(shown, list(
    steps = steps, order = x$order, notation = notation,
    note = if (symbolic) cut_note(items, terms), minus = if (symbolic) minus_sign(notation) else "-"
  ))
}

# Whole numbers keep all their digits.
spell <- function(values, digits) {
  if (!is.numeric(values) && !is.complex(values)) {
    text <- as.character(values)
    return(replace(text, is.na(text), "NA"))
  }
  one <- function(value) {
    whole <- isTRUE(value == round(value) && Mod(value) <= 2^53)
    format(value, digits = if (whole) 16 else digits, scientific = if (whole) FALSE else NA)
  }
  vapply(values, one, "")
}

number_item <- function(text, notation) {
  is_sum <- endsWith(text, "i")
  negative <- !is_sum && startsWith(text, "-")
  line <- if (negative) substring(text, 2) else text
  sides <- strsplit(line, "/", fixed = TRUE)[[1]]
  set <- if (notation == "latex") number_in_latex else identity
  item <- list(negative = negative, is_sum = is_sum, line = set(line))
  if (length(sides) == 2) c(item, list(above = set(sides[[1]]), below = set(sides[[2]]))) else item
}

number_in_latex <- function(text) {
  if (nchar(text) > 30 && grepl("^[0-9/]+$", text)) {
    starts <- seq(1, nchar(text), by = 10)
    return(substring(text, starts, starts + 9))
  }
  text <- gsub("e(?:[+]|(-))0*([0-9]+)", " \\\\times 10^{\\1\\2}", text, perl = TRUE)
  gsub("(NA|NaN)", "\\\\mathrm{\\1}", gsub("Inf", "\\infty ", text, fixed = TRUE))
}

# The working: each line is a vector of pieces. A short term stays in one piece.
working <- function(shown, room) {
  notation <- shown$notation
  in_brackets <- function(pieces) {
    tall <- notation == "latex" && length(pieces) == 1 && grepl("\\\\frac", names(pieces))
    enclose(pieces, if (tall) "\\left(" else "(", if (tall) "\\right)" else ")", notation)
  }
  as_factor <- function(item) {
    pieces <- signed_item(item, shown, room)
    is_loose <- item$negative || item$is_sum || (notation != "latex" && length(item$below) > 0)
    if (is_loose) in_brackets(pieces) else pieces
  }
  times <- function(entry, minor) {
    sign <- sprintf(" %s ", times_sign(notation))
    c(as_factor(entry), enclose(as_factor(minor), sign, "", notation))
  }
  as_term <- function(item) {
    if (item$is_sum) as_factor(item) else unsigned_pieces(item, notation, room)
  }
  negative <- vapply(shown$contribution, `[[`, NA, "negative")
  list(
    entries = lapply(shown$entry, as_factor),
    products = signed_sum(Map(times, shown$entry, shown$minor), shown$steps$sign < 0, shown, room),
    contributions = signed_sum(lapply(shown$contribution, as_term), negative, shown, room),
    total = signed_item(shown$value[[1]], shown, room)
  )
}

signed_item <- function(item, shown, room) {
  pieces <- unsigned_pieces(item, shown$notation, room)
  if (item$negative) enclose(pieces, shown$minus, "", shown$notation) else pieces
}

signed_sum <- function(terms, negative, shown, room) {
  signs <- ifelse(negative, sprintf(" %s ", shown$minus), " + ")
  signs[seq_along(signs) == 1] <- if (isTRUE(negative[1])) shown$minus else ""
  signed <- function(term, sign) {
    enclose(if (sum(term) + 3 <= room) as_one_piece(term) else term, sign, "", shown$notation)
  }
  unlist(unname(Map(signed, terms, signs)))
}

# The largest matrix whose submatrices fit one page.
typeset_order <- 6

laplace_rows <- function(shown) {
  function(room) {
    lines <- working(shown, room - 4)
    left <- shown$order - nrow(shown$steps)
    if (left > 0 || shown$order < 2) lines$contributions <- NULL
    if (shown$order < 2) lines$products <- NULL
    equal <- c(list(expansion(shown, lines$entries, room - 4)), lines[-1])
    is_cut <- left > 0 & seq_along(equal) < length(equal)
    equal[is_cut] <- lapply(equal[is_cut], c, measured(" + \\cdots", "latex"))
    equal <- lapply(Filter(length, equal), enclose, " = ", "", "latex")
    determinant <- if (length(shown$cells) > 0) matrix_piece(shown$cells, shown$order, "v")
    if (!isTRUE(determinant <= 1.25 * room)) determinant <- measured("\\det", "latex")
    if (determinant + sum(equal[[1]]) <= room) {
      equal[[1]] <- c(determinant, equal[[1]])
    } else {
      equal <- c(list(determinant), equal)
    }
    unlist(lapply(equal, latex_lines, room, "\\qquad "), use.names = FALSE)
  }
}

# Each entry times its submatrix, or times the name of its minor.
expansion <- function(shown, entries, room) {
  if (shown$order < 2) {
    return(NULL)
  }
  steps <- shown$steps
  drawing <- function(row, col) {
    cells <- matrix(shown$cells, shown$order)[-row, -col]
    matrix_piece(cells, shown$order - 1, "v")
  }
  minors <- if (shown$order <= typeset_order) unlist(Map(drawing, steps$row, steps$col))
  if (is.null(minors) || any(minors > room)) {
    minors <- measured(sprintf("M_{%d,%d}", steps$row, steps$col), "latex")
  }
  term <- function(entry, at) c(entry, enclose(minors[at], "\\, ", "", "latex"))
  signed_sum(Map(term, entries, seq_along(minors)), steps$sign < 0, shown, room)
}

laplace_lines <- function(x, digits, n, call = caller_env()) {
  shown <- typeset_steps(x, console_notation(), digits, n, call = call)
  if (x$order == 0) {
    return("The 0 x 0 matrix has nothing to expand along. Its determinant is 1.")
  }
  text <- function(items) {
    vapply(items, function(it) names(as_one_piece(signed_item(it, shown, Inf))), "")
  }
  steps <- shown$steps
  for (name in c("entry", "minor", "contribution")) steps[[name]] <- text(shown[[name]])
  cells <- if (x$order <= drawn_order) matrix(text(shown$cells), x$order)
  lines <- working(shown, getOption("width") - 6)
  equal <- function(pieces, start = "    = ") console_lines(pieces, start, indent = 6)
  left <- x$order - nrow(steps)
  lines <- if (left == 0) {
    contributions <- if (x$order > 1) equal(lines$contributions)
    c(equal(lines$products, "det = "), contributions, equal(lines$total))
  } else {
    more <- paste("... and", left, "more. `as.data.frame()` has them all.")
    c(more, "", equal(lines$total, "det = "))
  }
  table <- step_table(steps, if (x$order > 1) cells, formulas = is.character(x$value))
  lines <- c(
    laplace_heading(x), "", if (!is.null(cells)) c(paste0("  ", between_bars(cells)), ""),
    table, "", lines, if (!is.null(shown$note)) c("", sub(" `n = .*", "", shown$note))
  )
  trimws(lines, "right")
}

between_bars <- function(cells) {
  bar <- if (cli::is_utf8_output()) "\u2502" else "|"
  columns <- lapply(seq_len(ncol(cells)), function(col) format(cells[, col], justify = "right"))
  paste(bar, do.call(paste, c(columns, sep = "  ")), bar)
}

# The first table that fits the console. Long `formulas` are left to the working, which can break
# them.
step_table <- function(steps, cells, formulas) {
  left_out <- c(list(NULL), if (formulas) list("contribution", c("minor", "contribution")))
  for (drawn in unique(list(cells, NULL))) {
    for (columns in left_out) {
      lines <- step_lines(steps, drawn, columns)
      if (nchar(lines[[1]]) <= getOption("width")) {
        return(lines)
      }
    }
  }
  lines
}

# Each step is as tall as its submatrix, and has its numbers on the middle line.
step_lines <- function(steps, cells, left_out) {
  height <- if (is.null(cells)) 1 else nrow(cells)
  spread <- function(values) {
    lines <- matrix("", height, length(values))
    lines[max(height %/% 2, 1), ] <- values
    c(lines)
  }
  drawing <- function(row, col) c(between_bars(cells[-row, -col, drop = FALSE]), "")
  columns <- list(
    cell = spread(sprintf("[%d, %d]", steps$row, steps$col)), entry = spread(steps$entry),
    sign = spread(ifelse(steps$sign > 0, "+", "-")),
    submatrix = if (!is.null(cells)) unlist(Map(drawing, steps$row, steps$col)),
    minor = spread(steps$minor), contribution = spread(steps$contribution)
  )
  columns <- Filter(Negate(is.null), columns[setdiff(names(columns), left_out)])
  align <- function(name, values) {
    format(c(name, values), justify = if (name %in% c("sign", "submatrix")) "centre" else "right")
  }
  lines <- paste0("  ", do.call(paste, c(Map(align, names(columns), columns), sep = "   ")))
  if (is.null(cells)) lines else utils::head(lines, -1)
}
