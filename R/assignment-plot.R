# The parts of an assignment's plot. Their time is bounded by the picture, not by the problem.

# A picture has at most this many cells each way.
most_plotted_lines <- 200
chosen_colour <- "#C8400A"

# The costs as doubles, with NA where forbidden. A large problem gets a cell for each block: the
# best of its allowed pairs, or one of its entries.
shown_costs <- function(problem, f, call = caller_env()) {
  size <- problem_dim(problem)
  cells <- pmin(size, most_plotted_lines)
  doubles <- function(x) {
    is_plain <- !is.object(x) && !is.character(x)
    if (is_plain) x else signal_outcome(.Call(wrap__rounded_entries, x), call)
  }
  if (!inherits(problem, "gendet_pairs")) {
    kept <- lapply(1:2, function(k) ceiling((seq_len(cells[[k]]) - 0.5) * size[[k]] / cells[[k]]))
    entries <- c(outer(kept[[1]], (kept[[2]] - 1) * size[[1]], "+"))
    return(array(doubles(problem)[entries], cells) + 0)
  }
  cost <- doubles(problem$cost)
  best_last <- order(cost, decreasing = f == "min", na.last = NA)
  costs <- array(NA_real_, cells)
  costs[block_of(problem$row, problem$col, size, cells)[best_last]] <- cost[best_last]
  costs
}

# The index of the block that each (row, col) is in, on a grid of so many cells.
block_of <- function(row, col, size, cells) {
  place <- function(line, k) ceiling((line - 0.5) * (cells[[k]] / size[[k]]))
  place(row, 1) + (place(col, 2) - 1) * cells[[1]]
}

# From 0 for the worst entry to 1 for the best. Ranks keep one huge cost from flattening the rest.
merits <- function(costs, f) {
  gains <- if (f == "min") -costs else +costs
  gains[gains == -Inf] <- NA
  levels <- unique(stats::quantile(gains, 0:100 / 100, na.rm = TRUE, names = FALSE, type = 1))
  levels <- levels[!is.na(levels)]
  array((findInterval(gains, levels) - 0.5) / length(levels), dim(costs))
}

axis_ticks <- function(lines, names) {
  at <- if (lines <= 30) seq_len(lines) else unique(c(1, pretty(c(1, lines))))
  at <- at[at >= 1 & at <= lines]
  list(at = at, labels = if (is.null(names)) trimws(big_count(at)) else names[at])
}

# Margins with room for the labels, and whether column names that would collide are turned.
plot_margins <- function(ticks, named_cols) {
  inches <- graphics::par("mai")
  room <- graphics::par("fin")
  widest <- vapply(ticks, function(side) max(graphics::strwidth(side$labels, "inches")), 0)
  inches[[2]] <- min(max(inches[[2]], widest[[1]] + 0.3), room[[1]] / 3)
  needed <- (widest[[2]] + 0.15) * length(ticks[[2]]$at)
  turned <- named_cols && needed > room[[1]] - inches[[2]] - inches[[4]]
  if (turned) inches[[1]] <- min(max(inches[[1]], widest[[2]] + 0.3), room[[2]] / 3)
  list(inches = inches, turned = turned)
}

write_costs <- function(costs) {
  if (length(costs) > 900) {
    return()
  }
  known <- which(!is.na(costs))
  digits <- 4
  shown <- function() trimws(formatC(costs[known], digits = digits, format = "g"))
  # Costs that were typed with more digits, or that would look alike, get more.
  is_typed <- all(signif(costs[known], 10) == costs[known])
  while (digits < 10 && is_typed && any(as.numeric(shown()) != costs[known])) digits <- digits + 1
  room <- 0.8 / max(graphics::strwidth(shown()), 1.2 * abs(graphics::strheight("0")))
  if (room >= 0.5 && length(known) > 0) {
    graphics::text(col(costs)[known], row(costs)[known], shown(), cex = min(room, 1))
  }
}

mark_pairs <- function(x, size) {
  if (max(size) <= most_plotted_lines) {
    graphics::rect(
      x$col - 0.5, x$row - 0.5, x$col + 0.5, x$row + 0.5,
      border = chosen_colour, lwd = if (max(size) <= 30) 3 else 1.5, xpd = TRUE
    )
  } else {
    # Dots that would cover the costs are made finer and fainter.
    apart <- !duplicated(block_of(x$row, x$col, size, c(300, 300)))
    many <- sum(apart) > 5000
    colour <- grDevices::adjustcolor(chosen_colour, if (many && is_translucent()) 0.5 else 1)
    graphics::points(
      x$col[apart], x$row[apart],
      pch = if (many) "." else 20, cex = if (many) 1 else 0.4, col = colour
    )
  }
  # The spare side of an oblong problem is always left over, which is no news.
  for (k in which(lengths(x$unmatched) > 0 & size == min(size))) {
    lines <- x$unmatched[[k]]
    at <- lines[!duplicated(ceiling(lines * (500 / size[[k]])))]
    width <- if (size[[k]] <= 30) 3 else 1
    graphics::axis(c(4, 3)[[k]], at, FALSE, lwd = 0, lwd.ticks = width, col.ticks = chosen_colour)
  }
}

is_translucent <- function() isTRUE(grDevices::dev.capabilities("semiTransparency")[[1]])
