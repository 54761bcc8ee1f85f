#' A determinant's terms as tables of indices
#'
#' A detguide lists the cells that each term of a determinant takes. A minidetguide says the same in
#' far less room: it keeps only the plus terms, and of those only the columns. Both come from the
#' package SymbolicDeterminants, and [symdet()] turns either into a formula.
#'
#' Terms are in lexical order. Time and memory grow as \eqn{p \cdot p!}{p p!}, and a guide past
#' `getOption("gendet.max_gb")` is refused.
#'
#' @param p The order: at least 2 for a detguide, and 3 for a minidetguide.
#' @param cols The parts to make, by the column that row 1 takes.
#' @param x A guide.
#' @param n The most terms to show of each half or part.
#' @param ... Not used.
#' @return `detguide()` returns `list(plus =, minus =)`. Each half is a list of `p!/2` integer
#'   matrices with `p` rows and the columns `i`, `j` and `k`: row, column and power.
#'
#'   `minidetguide()` returns a list named `R1C1`, `R1C2`, ... by leading element. Each part is an
#'   integer matrix with a column for each plus term, which gives the columns taken by rows 2 to
#'   `p`. Swapping its last two rows gives the minus terms.
#' @seealso [anewdetguide()] stores guides in a folder.
#' @concept Leibniz formula
#' @concept SymbolicDeterminants
#' @examples
#' guide <- detguide(3)
#' guide
#' guide$minus[[1]]
#'
#' minidetguide(4)
#' symdet(minidetguide(4, cols = 2))
#' @export
detguide <- function(p) {
  p <- check_guide_order(p, 2)
  template <- cbind(i = seq_len(p), j = 0L, k = 1L)
  make_terms <- function(columns) as_term_matrices(columns, template)
  halves <- signal_outcome(.Call(wrap__guide_halves, p, make_terms))
  halves <- lapply(halves, unlist, recursive = FALSE)
  structure(halves, names = c("plus", "minus"), class = "gendet_detguide")
}

#' @rdname detguide
#' @export
minidetguide <- function(p, cols = seq_len(p)) {
  p <- check_guide_order(p, 3)
  cols <- check_cols(cols, p)
  parts <- signal_outcome(.Call(wrap__guide_parts, p, cols))
  structure(parts, names = part_names(cols), class = "gendet_minidetguide")
}

part_names <- function(cols) sprintf("R1C%.0f", as.double(cols))

# The columns that such names stand for, or NA.
part_leads <- function(names) match(names, part_names(seq_len(max_guide_order)))

max_guide_order <- 1000

check_guide_order <- function(p, least, arg = "p", call = caller_env()) {
  check_whole(p, arg, min = least, call = call)
  if (p > max_guide_order) {
    refuse("too_large", "A guide of this order would have more than 1e2500 terms.", call = call)
  }
  as.integer(p)
}

check_cols <- function(cols, p, call = caller_env()) {
  if (!is.numeric(cols) || length(cols) == 0 || !all(cols %in% seq_len(p)) || anyDuplicated(cols)) {
    refuse_value(cols, "cols", sprintf("one or more different whole numbers from 1 to %d", p), call)
  }
  as.integer(cols)
}

# A copy of `template` for each term, with the term's columns in its second column.
as_term_matrices <- function(columns, template) {
  rows <- seq_len(nrow(template))
  second <- nrow(template) + rows
  lapply(seq.int(0, length(columns) - 1, nrow(template)), function(start) {
    template[second] <- columns[start + rows]
    template
  })
}

# A guide of either kind as `plus` and `minus`, which have a column for each term, and `leads` if it
# is only part of a determinant. Its terms need not be the right ones.
guide_halves <- function(guide, call) {
  leads <- part_leads(names(guide))
  halves <- if (length(leads) > 0 && !anyNA(leads)) {
    halves_of_parts(guide, leads)
  } else if (length(guide) == 2) {
    halves_of_terms(guide)
  }
  order <- NROW(halves$plus)
  columns <- c(halves$plus, halves$minus)
  if (is.null(halves) || !all(columns %in% seq_len(order))) {
    refuse(
      "input", "`x` is a list, but not a guide as `detguide()` or `minidetguide()` makes them.",
      "A matrix of symbols needs rows and columns, which `matrix()` gives.",
      call = call
    )
  }
  halves
}

halves_of_parts <- function(parts, leads) {
  rows <- NROW(parts[[1]])
  fits <- function(part) is.matrix(part) && is.numeric(part) && nrow(part) == rows
  if (rows < 2 || !all(vapply(parts, fits, NA))) {
    return(NULL)
  }
  parts <- unclass(parts)[order(leads)]
  leads <- sort(leads)
  plus <- rbind(rep(leads, vapply(parts, ncol, 0L)), do.call(cbind, parts))
  minus <- plus[c(seq_len(rows - 1), rows + 1, rows), , drop = FALSE]
  list(plus = plus, minus = minus, leads = if (!identical(leads, seq_len(rows + 1))) leads)
}

halves_of_terms <- function(guide) {
  terms <- if (all(vapply(guide, is.list, NA))) c(guide[[1]], guide[[2]])
  shape <- unique(lapply(terms, dim))
  entries <- unlist(terms, use.names = FALSE)
  if (length(shape) != 1 || !is.numeric(entries) || !is_term_shape(shape[[1]])) {
    return(NULL)
  }
  dim(entries) <- c(shape[[1]], length(terms))
  order <- nrow(entries)
  if (!isTRUE(all(entries[, 1, ] == seq_len(order), entries[, -(1:2), ] == 1))) {
    return(NULL)
  }
  is_plus <- seq_along(terms) <= length(guide[[1]])
  list(plus = matrix(entries[, 2, is_plus], order), minus = matrix(entries[, 2, !is_plus], order))
}

is_term_shape <- function(shape) length(shape) == 2 && shape[[1]] >= 2 && shape[[2]] %in% 2:3

formula_of_guide <- function(halves, symmetric, symbol = "v", sorted = TRUE, call = caller_env()) {
  order <- nrow(halves$plus)
  formula <- new_formula("determinant", c(order, order), symmetric, symbol = as_utf8(symbol))
  formula$leads <- halves$leads
  plus <- as.integer(halves$plus)
  minus <- as.integer(halves$minus)
  terms <- signal_outcome(.Call(wrap__guide_collect, formula, plus, minus, sorted), call)
  with_terms(formula, terms)
}

#' @rdname detguide
#' @export
print.gendet_detguide <- function(x, ..., n = 12) {
  n <- check_shown(n)
  cat(sprintf(
    "Detguide of order %d: %s. Each line gives the columns that the rows take.\n",
    nrow(x$plus[[1]]), counted(sum(lengths(x)), "term")
  ))
  for (half in names(x)) {
    print_terms(half, length(x[[half]]), n, function(term) x[[half]][[term]][, "j"])
  }
  invisible(x)
}

#' @rdname detguide
#' @export
print.gendet_minidetguide <- function(x, ..., n = 6) {
  n <- check_shown(n)
  order <- nrow(x[[1]]) + 1L
  cat(sprintf(
    "Minidetguide of order %d: %s. Each line gives the columns that rows 2 to %d take.\n",
    order, counted(sum(vapply(x, ncol, 0L)), "plus term"), order
  ))
  for (part in names(x)) print_terms(part, ncol(x[[part]]), n, function(term) x[[part]][, term])
  invisible(x)
}

print_terms <- function(name, count, n, columns_of) {
  shown <- seq_len(min(count, n))
  lines <- vapply(shown, function(term) paste(format(columns_of(term)), collapse = " "), "")
  more <- if (count > n) paste("  ... and", counted(count - n, "more term"))
  writeLines(c("", paste0("$", name), sprintf("  %s:  %s", format(shown), lines), more))
}
