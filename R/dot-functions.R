# The dot operator on R functions. These are called from R, so that their conditions, traceback()
# and browser() work as they do anywhere else.

seconds_per_call <- 8e-7

# Runs `work(advance)` as a job of so many calls, where `advance(share)` reports progress.
with_calls <- function(calls, bytes, call, work) {
  what <- paste("Making", format(signif(calls, 2), big.mark = ","), "calls to `f` and `g`")
  if (!is.finite(calls)) what <- "Calling `f` and `g` for every choice"
  signal_outcome(.Call(wrap__admit_work, what, calls * seconds_per_call, bytes), call)
  if (calls < 1e4) {
    return(work(function(share) NULL))
  }
  clock <- function() proc.time()[["elapsed"]]
  started <- clock()
  done <- 0
  on.exit(end_progress())
  work(function(share) {
    done <<- min(done + share, 1)
    elapsed <- clock() - started
    if (elapsed > 2) show_progress(done, elapsed * (1 - done) / done)
  })
}

gendet_by_calls <- function(x, original, f, g, call = caller_env()) {
  rows <- numbers_dim(x)[[1]]
  cols <- min(numbers_dim(x))
  if (cols == 0) {
    return(identity_of(g, "g", "`x` is empty", holds_truths(original), call))
  }
  multiply <- operator_function(g, call)
  if (!is.null(f$name) && !is_list_of_entries(x)) multiply <- giving_one(multiply, "`g`", call)
  nodes <- cumprod(as.double(rows - seq_len(cols) + 1))
  value <- with_calls(nodes[[cols]] * cols, 8 * prod(numbers_dim(x)), call, function(advance) {
    entries <- entries_of(x, original)
    reduce_choices(entries, nodes, operator_function(f, call), multiply, advance)
  })
  if (length(value) == 0 && !is.function(value) && !is_list_of_entries(x)) {
    refuse_length(value, "`f` and `g`", call)
  }
  value
}

# Iverson's definition. `nodes` counts the ways to choose rows for the first 1, 2, ... columns.
reduce_choices <- function(entries, nodes, f, g, advance) {
  cols <- length(nodes)
  offsets <- (seq_len(cols) - 1) * nodes[[1]]
  reported <- match(TRUE, nodes >= 500, cols)
  # `cells` are those chosen so far, the last column's first.
  descend <- function(cells, free) {
    col <- length(cells) + 1L
    for (place in seq.int(length(free), 1L)) {
      cell <- offsets[[col]] + free[[place]]
      if (col < cols) {
        value <- descend(c(cell, cells), free[-place])
      } else {
        value <- entries[[cell]]
        for (earlier in cells) value <- forceAndCall(2, g, entries[[earlier]], value)
      }
      result <- if (place == length(free)) value else forceAndCall(2, f, value, result)
      if (col == reported) advance(1 / nodes[[col]])
    }
    result
  }
  descend(integer(), seq_len(nodes[[1]]))
}

# The cells of the result, column by column. `originals` are the user's two matrices.
inner_product_by_calls <- function(x, y, originals, f, g, call = caller_env()) {
  rows <- numbers_dim(x)[[1]]
  inner <- numbers_dim(x)[[2]]
  count <- as.double(rows) * numbers_dim(y)[[2]]
  bytes <- 64 * count + 8 * (prod(numbers_dim(x)) + prod(numbers_dim(y)))
  lists <- is_list_of_entries(x) || is_list_of_entries(y)
  multiply <- operator_function(g, call)
  if (!is.null(f$name) && !lists) multiply <- giving_one(multiply, "`g`", call)
  cells <- with_calls(2 * count * inner, bytes, call, function(advance) {
    if (inner == 0) {
      return(rep(identity_of(f, "f", "`x` has no columns", FALSE, call), count))
    }
    reduce_lines(
      entries_of(x, originals[[1]]), entries_of(y, originals[[2]]), rows, inner,
      operator_function(f, call), multiply, advance
    )
  })
  if (inner == 0) cells else simplify_cells(cells, lists, call)
}

reduce_lines <- function(x, y, rows, inner, f, g, advance) {
  cell <- function(row, offset) {
    for (k in seq.int(inner, 1)) {
      value <- forceAndCall(2, g, x[[row + (k - 1) * rows]], y[[offset + k]])
      result <- if (k == inner) value else forceAndCall(2, f, value, result)
    }
    result
  }
  cols <- length(y) / inner
  columns <- lapply(seq_len(cols), function(col) {
    column <- lapply(seq_len(rows), cell, (col - 1) * inner)
    advance(1 / cols)
    column
  })
  unlist(columns, recursive = FALSE)
}

# A vector if each cell is one plain value, and otherwise still a list.
simplify_cells <- function(cells, lists, call) {
  if (length(cells) == 0) {
    return(logical())
  }
  is_vector <- vapply(cells, function(cell) is.atomic(cell) || is.null(cell), NA)
  wrong <- is_vector & lengths(cells) != 1
  if (any(wrong) && !lists) refuse_length(cells[[which.max(wrong)]], "`f` and `g`", call)
  if (any(wrong) || !all(is_vector)) {
    return(cells)
  }
  if (is.object(cells[[1]])) do.call(c, cells) else unlist(cells, use.names = FALSE)
}

giving_one <- function(fun, who, call) {
  force(fun)
  function(a, b) {
    value <- forceAndCall(2, fun, a, b)
    if (length(value) != 1 && (is.atomic(value) || is.null(value))) refuse_length(value, who, call)
    value
  }
}

refuse_length <- function(value, who, call) {
  refuse(
    "input", sprintf("%s must return one value, not %s.", who, describe(value)),
    "On a list matrix, values may have any length.",
    call = call
  )
}

identity_of <- function(op, arg, why, logical, call) {
  name <- if (!is.null(op$name)) resolve_name(op$name, logical)
  if (is.null(name) || name %in% c("<", "<=", ">", ">=")) {
    refuse(
      "input", sprintf("%s, so the result is the identity of `%s`, but it has none.", why, arg),
      call = call
    )
  }
  signal_outcome(.Call(wrap__dot_determinant, matrix(0, 0, 0), FALSE, name, name), call)
}
