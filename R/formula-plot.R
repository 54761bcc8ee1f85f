#' Draw a formula's terms
#'
#' Draws each term as a small grid, with the cells that it takes filled in: blue for a plus term,
#' and red for a minus term. Its number and coefficient stand above it.
#'
#' In a symmetric matrix the mirror image of each cell is shaded lightly, and is filled too if the
#' element is squared. For a matrix of symbols, the cells are all those in which the term's unknowns
#' stand. A cell shows its unknown's power, if that is more than 1 and there is room.
#'
#' @param x A formula from [symdet()] or [symperm()].
#' @param n The most terms to draw, up to 1000.
#' @param main The title. By default, the formula's heading.
#' @param col The colours of plus and of minus terms.
#' @param ... Further arguments for [graphics::title()].
#' @return `x`, invisibly.
#' @examples
#' plot(symdet(4, symmetric = TRUE))
#' plot(symdet(symbol_matrix(5, "tridiagonal")))
#' @export
plot.gendet_formula <- function(x, ..., n = 48, main = NULL, col = c("#2166AC", "#B2182B")) {
  check_formula(x, "x")
  check_whole(n, "n", min = 1, max = 1000)
  shown <- with_terms(x, signal_outcome(.Call(wrap__formula_head, x, as.double(n))))
  marks <- term_marks(shown)
  coefficients <- shown$coefficients[shown$terms$coefficient]
  negative <- startsWith(coefficients, "-")

  old <- graphics::par(mar = c(1.5, 0.5, 2.5, 0.5))
  on.exit(graphics::par(old))
  grids <- lay_out_grids(length(coefficients), pmax(x$dim, 1))
  if (is.null(main)) main <- formula_heading(x, unicode = FALSE)
  graphics::title(main, ...)
  graphics::mtext(c(terms_left(x, n), "")[[1]], side = 1, cex = 0.8)
  if (length(coefficients) == 0) {
    graphics::text(0.5, -0.5, "0")
    return(invisible(x))
  }
  colours <- rep_len(col, 2)[1 + negative[marks$term]]
  draw_marks(marks, grids, ifelse(marks$mirror, grDevices::adjustcolor(colours, 0.25), colours))
  draw_grids(grids)
  sizes <- sub("^1$", "", sub("-", "", coefficients))
  sizes[nchar(sizes) > 8] <- "..."
  labels <- paste0(shown$terms$line, ":  ", ifelse(negative, "-", "+"), sizes)
  scale <- min(0.9, 0.2 / graphics::strheight("1"), 1.1 / max(graphics::strwidth(labels)))
  graphics::text(grids$left, grids$top + 0.06, labels, adj = c(0, 0), cex = scale)
  invisible(x)
}

# A row for each cell to be filled: its term, its place, its power, and whether it is only a mirror.
term_marks <- function(x, call = caller_env()) {
  terms <- x$terms
  factors <- data.frame(
    term = rep(seq_along(terms$size), terms$size), unknown = terms$unknown, power = terms$power,
    mirror = logical(length(terms$power))
  )
  if (!is_of_cells(x)) {
    places <- matrix(read_symbols(x, call)$places, 3, dimnames = list(c("row", "col", "unknown")))
    return(merge(factors, t(places)))
  }
  factors$row <- (factors$unknown - 1) %/% x$dim[[2]] + 1
  factors$col <- (factors$unknown - 1) %% x$dim[[2]] + 1
  mirrors <- factors[x$symmetric & factors$row != factors$col, ]
  mirrors[c("row", "col", "mirror")] <- list(mirrors$col, mirrors$row, mirrors$power == 1)
  rbind(factors, mirrors)
}

# Opens a plot for grids that are 1 wide or high, in rows that suit the device.
lay_out_grids <- function(count, dim) {
  graphics::plot.new()
  step <- c(1.25, 1.45)
  room <- graphics::par("pin") / step
  options <- seq_len(max(count, 1))
  across <- which.max(pmin(room[[1]] / options, room[[2]] / ceiling(max(count, 1) / options)))
  down <- ceiling(max(count, 1) / across)
  graphics::plot.window(c(0, across * step[[1]] - 0.25), c(0.45 - down * step[[2]], 0.3), asp = 1)
  place <- seq_len(count) - 1
  list(
    left = place %% across * step[[1]], top = -(place %/% across) * step[[2]],
    dim = dim, cell = 1 / max(dim)
  )
}

draw_marks <- function(marks, grids, colours) {
  cell <- grids$cell
  left <- grids$left[marks$term] + (marks$col - 1) * cell
  top <- grids$top[marks$term] - (marks$row - 1) * cell
  graphics::rect(left, top - cell, left + cell, top, col = colours, border = NA)
  scale <- min(1, 0.6 * cell / graphics::strheight("2"))
  high <- marks$power > 1
  if (any(high) && scale > 0.35) {
    graphics::text(
      left[high] + cell / 2, top[high] - cell / 2, marks$power[high],
      col = "white", cex = scale
    )
  }
}

draw_grids <- function(grids) {
  right <- grids$left + grids$dim[[2]] * grids$cell
  bottom <- grids$top - grids$dim[[1]] * grids$cell
  if (max(grids$dim) <= 16) {
    x <- outer(grids$left, seq_len(grids$dim[[2]]) * grids$cell, "+")
    y <- outer(grids$top, seq_len(grids$dim[[1]]) * grids$cell, "-")
    graphics::segments(x, bottom, x, grids$top, col = "grey80")
    graphics::segments(grids$left, y, right, y, col = "grey80")
  }
  graphics::rect(grids$left, bottom, right, grids$top, border = "grey40")
}
