# A store is a folder of guides and pages in the layout of SymbolicDeterminants, which
# docs/stored-formats.md gives.

in_store <- function(storage, name) file.path(sub("(.)/+$", "\\1", path.expand(storage)), name)

# Where an order's files are, or those of its parts.
store_folder <- function(storage, p, cols = NULL) {
  folder <- in_store(storage, p)
  if (is.null(cols)) folder else file.path(folder, part_names(cols))
}

guide_path <- function(storage, p, cols = NULL) {
  name <- if (is.null(cols)) "detguide.txt" else "minidetguide.txt"
  file.path(store_folder(storage, p, cols), name)
}

page_path <- function(storage, p, symmetric, cols = NULL) {
  name <- if (symmetric) "parseguidesym.htm" else "parseguide.htm"
  file.path(store_folder(storage, p, cols), name)
}

is_file <- function(paths) utils::file_test("-f", paths)

stored_orders <- function(storage) {
  which(seq_len(max_guide_order) %in% list.dirs(storage, full.names = FALSE, recursive = FALSE))
}

# The arguments that all ten functions share.
check_store <- function(storage, verbose, must_exist = TRUE, call = caller_env()) {
  check_string(storage, "storage", call)
  check_flag(verbose, "verbose", call)
  if ((must_exist || is_file(storage)) && !dir.exists(storage)) {
    refuse(
      "storage", sprintf("`storage` must be a folder, but there is none at \"%s\".", storage),
      if (must_exist) "`anewdetguide()` and `anewminidet()` start a new store.",
      call = call
    )
  }
}

check_stored <- function(paths, maker, call = caller_env()) {
  absent <- paths[!is_file(paths)]
  if (length(absent) > 0) {
    refuse(
      "storage", sprintf("\"%s\" is not in the store.", absent[[1]]),
      sprintf("`%s()` makes it.", maker),
      call = call
    )
  }
}

# As guide_halves() gives them. Unless `verified`, the terms may be the wrong ones.
read_detguide <- function(storage, p, verified = TRUE, call = caller_env()) {
  path <- guide_path(storage, p)
  check_stored(path, "anewdetguide", call)
  halves <- signal_outcome(.Call(wrap__guide_read, native_path(path), p, 0L, verified), call)
  list(plus = matrix(halves[[1]], p), minus = matrix(halves[[2]], p))
}

# As minidetguide() gives them.
read_parts <- function(storage, p, cols, verified = TRUE, call = caller_env()) {
  paths <- guide_path(storage, p, cols)
  check_stored(paths, "anewminidet", call)
  read <- function(path, col) {
    matrix(signal_outcome(.Call(wrap__guide_read, path, p, col, verified), call), p - 1)
  }
  stats::setNames(Map(read, native_path(paths), cols), part_names(cols))
}

tell <- function(verbose, ...) if (verbose) message(...)

open_pages <- function(paths, browser) {
  for (path in normalizePath(paths)) utils::browseURL(path, browser)
}
