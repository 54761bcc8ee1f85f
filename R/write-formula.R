#' Write a formula to a file
#'
#' Saves a formula from [symdet()] as plain text, a web page, a LaTeX document or R code. The terms
#' are written as they are made, so even millions of them take little memory.
#'
#' | `format` | endings | the file |
#' | --- | --- | --- |
#' | `"text"` | `.txt` | One term a line, as R code, with its number in a comment. |
#' | `"html"` | `.html`, `.htm` | A page that needs no other file. |
#' | `"latex"` | `.tex` | A whole document, which breaks across lines and pages. |
#' | `"r"` | `.R` | The sum as one expression, to `source()` where its symbols have values. |
#'
#' In text, each term's line starts with `+` or `-`, and no other line does. A further ending `.gz`
#' compresses the file. All are in UTF-8.
#'
#' The file is written beside its target and then renamed, so a write that fails or is interrupted
#' leaves any earlier file as it was. A file predicted to be larger than
#' `getOption("gendet.max_gb")` is refused before anything is written.
#'
#' @param formula A formula from [symdet()] or [symperm()].
#' @param file A path, in a folder that exists.
#' @param ... Must be empty.
#' @param format One of the names in the table, or `NULL` to go by the file's ending.
#' @return `file`, invisibly.
#' @concept LaTeX
#' @concept HTML
#' @concept export
#' @examples
#' file <- tempfile(fileext = ".txt")
#' write_formula(symdet(3, symmetric = TRUE), file)
#' writeLines(readLines(file))
#' unlink(file)
#' @export
write_formula <- function(formula, file, ..., format = NULL) {
  if (...length() > 0) refuse_dots(...)
  check_formula(formula)
  check_string(file, "file")
  if (is.null(format)) format <- format_of_file(file)
  check_string(format, "format")
  write_page(formula, file, choose_one(format, "format", c("text", "html", "latex", "r")))
  invisible(file)
}

format_of_file <- function(file, call = caller_env()) {
  formats <- c(txt = "text", text = "text", html = "html", htm = "html", tex = "latex", r = "r")
  ending <- tolower(tools::file_ext(sub("[.]gz$", "", file, ignore.case = TRUE)))
  if (!ending %in% names(formats)) {
    refuse(
      "input", sprintf("Can't tell a format from `file`, %s.", quote_text(basename(file))),
      "End it in .txt, .html, .tex or .R, or give `format`.",
      call = call
    )
  }
  formats[[ending]]
}

write_page <- function(formula, file, format, part = NULL, call = caller_env()) {
  count <- exact_count(formula, call)
  title <- formula_heading(formula, unicode = format %in% c("html", "latex"))
  if (!is.null(formula[["total"]])) {
    earlier <- terms_skipped(formula)
    held <- if (is.null(earlier)) paste("the first", count) else paste(count, "after", earlier)
    title <- paste0(title, ", of which these are ", held)
  }
  signal_outcome(.Call(wrap__formula_write, formula, native_path(file), format, title, part), call)
}
