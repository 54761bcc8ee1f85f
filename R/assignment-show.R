#' Show an assignment
#'
#' `print()` lists the pairs that [best_assignment()] chose, by name where the
#' problem has names, and then the rows and columns that were left out.
#'
#' `plot()` draws the cost matrix, with better entries darker, forbidden ones
#' blank and the chosen cells marked in red. The entries are written in while
#' they fit. In a large problem, each shaded cell stands for a block of the
#' matrix. Red ticks in the margins show where rows and columns were left out.
#'
#' @param x The result of [best_assignment()].
#' @param n The most pairs to print.
#' @param digits The significant digits of the costs. By default, they have as
#'   many as it takes to tell them apart.
#' @param main,xlab,ylab The plot's title and the labels of its axes.
#' @param col Colours, from the worst entry's to the best's.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, passed to [graphics::image()]. Otherwise unused.
#' @return `print()` and `plot()` return `x`, invisibly. `as.data.frame()` has a
#'   row for each chosen pair: see [best_assignment()].
#' @examples
#' hours <- rbind(Ada = c(paint = 4, wire = 2, plumb = 8), Ben = c(4, 3, 7), Cy = c(3, 1, NA))
#' best <- best_assignment(hours)
#' print(best, n = 2)
#' plot(best)
#' @export
print.gendet_assignment <- function(x, ..., n = 20, digits = NULL) {
  if (!is.null(digits)) check_whole(digits, "digits", min = 1, max = 22)
  names <- problem_dimnames(attr(x, "costs"))
  cat(assignment_heading(x, digits), "\n", sep = "")
  print_pairs(x, names, n, digits)
  for (margin in which(lengths(x$unmatched) > 0)) {
    lines <- x$unmatched[[margin]]
    shown <- line_labels(utils::head(lines, 8), names[[margin]])
    more <- if (length(lines) > 8) paste(" and", big_count(length(lines) - 8), "more")
    side <- paste0(c("row", "column")[[margin]], if (length(lines) > 1) "s")
    writeLines(strwrap(paste0("Unmatched ", side, ": ", toString(shown), more), exdent = 2))
  }
  invisible(x)
}

#' @rdname print.gendet_assignment
#' @export
as.data.frame.gendet_assignment <- function(x, row.names = NULL, optional = FALSE, ...) {
  pairs_frame(x, problem_dimnames(attr(x, "costs")), row.names)
}

#' @rdname print.gendet_assignment
#' @export
plot.gendet_assignment <- function(x, ..., main = NULL, xlab = "", ylab = "",
                                   col = grDevices::hcl.colors(64, "Blues 3", rev = TRUE)[5:40]) {
  problem <- attr(x, "costs")
  size <- problem_dim(problem)
  if (min(size) == 0) refuse("input", "`x` assigns nothing, so there is nothing to plot.")
  ticks <- lapply(1:2, function(k) axis_ticks(size[[k]], problem_dimnames(problem)[[k]]))
  margins <- plot_margins(ticks, named_cols = !is.null(problem_dimnames(problem)[[2]]))
  old <- graphics::par(mai = margins$inches)
  on.exit(graphics::par(old))
  costs <- shown_costs(problem, attr(x, "f"))
  raster <- grDevices::dev.capabilities("rasterImage")$rasterImage
  settings <- list(
    x = seq(0.5, size[[2]] + 0.5, length.out = ncol(costs) + 1),
    y = seq(0.5, size[[1]] + 0.5, length.out = nrow(costs) + 1),
    z = t(merits(costs, attr(x, "f"))), zlim = c(0, 1), ylim = c(size[[1]] + 0.5, 0.5), col = col,
    axes = FALSE, xlab = xlab, ylab = ylab,
    main = if (is.null(main)) assignment_heading(x) else main,
    useRaster = length(costs) > 2500 && identical(raster, "yes")
  )
  do.call(graphics::image, utils::modifyList(settings, list(...)), quote = TRUE)
  for (k in 1:2) {
    las <- 1 + (k == 2 && margins$turned)
    graphics::axis(3 - k, ticks[[k]]$at, ticks[[k]]$labels, tick = FALSE, las = las, line = -0.6)
  }
  graphics::box(col = "grey60")
  if (all(dim(costs) == size)) write_costs(costs)
  mark_pairs(x, size)
  invisible(x)
}

# "Least total: 12"
assignment_heading <- function(x, digits = NULL) {
  f <- c(min = "Least", max = "Greatest")[[attr(x, "f")]]
  g <- c("+" = "total", "*" = "product", min = "minimum", max = "maximum")[[attr(x, "g")]]
  heading <- sprintf("%s %s: %s", f, g, format_costs(x$value, digits))
  penalty <- attr(x, "unmatched_cost")
  left <- min(problem_dim(attr(x, "costs"))) - length(x$row)
  if (is.null(penalty) || left == 0) {
    return(heading)
  }
  sprintf("%s, with %s unmatched at %s", heading, big_count(left), format_costs(penalty, digits))
}
