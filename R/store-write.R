#' Store detguides in a folder, and write their formulas as web pages
#'
#' A guide, or [detguide()], is a table of the rows and columns that each term of a determinant
#' takes. These functions keep guides in a folder, called a store, and turn them into formulas to
#' read in a browser. With those of [retrieve()], they replace the package SymbolicDeterminants.
#' They take the same arguments and use the same folders, so each package opens what the other
#' wrote.
#'
#' * `anewdetguide()` stores the [detguide()]s of orders 2 to `p`.
#' * `anewminidet()` stores the parts of the [minidetguide()] of order `p`.
#' * `parsedetguide()` writes a stored detguide's formula as a page, beside it.
#' * `parsemini()` does the same for each part. Lines are labelled as in `R1C2 - 5`. A symmetric
#'   page merges terms within its part, and ends with counts of single and multiple products.
#' * `predictor()` says how large the formula and the files will be.
#'
#' Guides that are already stored are kept, with a `gendet_warning_input` if one can't be read.
#' Each file is written beside its target and then renamed, so a call that is killed leaves a store
#' that opens, and the same call finishes it. Time and size grow as \eqn{p \cdot p!}{p p!}, and
#' files past `getOption("gendet.max_gb")` are refused.
#'
#' A guide is parsed, never run. One that is missing, damaged or not a guide gives a
#' `gendet_error_storage` that names it.
#'
#' @param p The order: at least 2, or 3 for a minidetguide.
#' @param storage The folder of the store. It is created if a guide is to be stored.
#' @param cols The parts, by the column that row 1 takes.
#' @param symmetric Whether to write the formula of a symmetric matrix.
#' @param browser The program that opens a page, as in [utils::browseURL()].
#' @param open Whether to open the page.
#' @param verbose Whether to say what was done.
#' @return The paths of the guides or pages, invisibly. `predictor()` returns a data frame of one
#'   row: `p`, the numbers of `terms` and `symmetric_terms`, and the approximate sizes in bytes of
#'   the `detguide`, of all parts of the `minidetguide`, and of the pages `parseguide` and
#'   `parseguidesym`.
#' @seealso `vignette("symbolicdeterminants-users")`. [write_formula()] writes the same pages
#'   with no store.
#' @concept SymbolicDeterminants
#' @concept detguide
#' @examples
#' storage <- tempfile()
#' predictor(5)
#' anewdetguide(5, storage)
#' parsedetguide(5, storage, symmetric = TRUE, open = FALSE)
#'
#' anewminidet(5, storage, cols = 1:2)
#' parsemini(5, storage, symmetric = TRUE, cols = 1:2)
#' unlink(storage, recursive = TRUE)
#' @export
anewdetguide <- function(p, storage, verbose = TRUE) {
  p <- check_guide_order(p, 2)
  check_store(storage, verbose, must_exist = FALSE)
  paths <- guide_path(storage, 2:p)
  store_missing(paths, 2:p, 0L, verbose)
  orders <- stored_orders(storage)
  largest <- max(orders[is_file(guide_path(storage, orders))])
  record <- native_path(in_store(storage, "max.created.txt"))
  signal_outcome(.Call(wrap__guide_write_max_created, record, largest))
  invisible(paths)
}

#' @rdname anewdetguide
#' @export
anewminidet <- function(p, storage, cols = 1:p, verbose = TRUE) {
  p <- check_guide_order(p, 3)
  check_store(storage, verbose, must_exist = FALSE)
  cols <- check_cols(cols, p)
  paths <- guide_path(storage, p, cols)
  store_missing(paths, p, cols, verbose)
  invisible(paths)
}

# A lead of 0 stands for a whole detguide.
store_missing <- function(paths, orders, leads, verbose, call = caller_env()) {
  kept <- is_file(paths)
  files <- data.frame(path = native_path(paths), order = orders, lead = leads)
  new <- files[!kept, ]
  signal_outcome(.Call(wrap__guide_write, new$path, new$order, new$lead), call)
  tell(verbose, paste(ifelse(kept, "Kept", "Stored"), paths, collapse = "\n"))
  warn_once(for (i in which(kept)) check_kept(files[i, ], call))
}

# A file in a guide's place is never replaced, because it may be something else of the user's.
check_kept <- function(file, call) {
  tryCatch(
    signal_outcome(.Call(wrap__guide_read, file$path, file$order, file$lead, TRUE), call),
    gendet_error_storage = function(error) {
      caution("input", conditionMessage(error), "It was kept as it is.", call = call)
    },
    gendet_error_too_large = function(error) NULL
  )
}

#' @rdname anewdetguide
#' @export
parsedetguide <- function(p, storage, browser = getOption("browser"), symmetric = FALSE,
                          verbose = TRUE, open = interactive()) {
  p <- check_guide_order(p, 2)
  check_store(storage, verbose)
  check_flag(symmetric, "symmetric")
  check_flag(open, "open")
  halves <- read_detguide(storage, p)
  formula <- formula_of_guide(halves, symmetric)
  path <- page_path(storage, p, symmetric)
  write_page(formula, path, "html")
  tell(verbose, "Wrote ", counted(n_terms(formula), "term"), " to ", path)
  if (open) open_pages(path, browser)
  invisible(path)
}

#' @rdname anewdetguide
#' @export
parsemini <- function(p, storage, symmetric, cols = 1:p, verbose = TRUE) {
  p <- check_guide_order(p, 3)
  check_store(storage, verbose)
  check_flag(rlang::maybe_missing(symmetric, NULL), "symmetric")
  cols <- check_cols(cols, p)
  check_stored(guide_path(storage, p, cols), "anewminidet")
  paths <- page_path(storage, p, symmetric, cols)
  for (i in seq_along(cols)) {
    part <- read_parts(storage, p, cols[[i]])
    # Unsorted, a line's number is that of its column in the part.
    formula <- formula_of_guide(halves_of_parts(part, cols[[i]]), symmetric, sorted = FALSE)
    write_page(formula, paths[[i]], "html", part = names(part))
    tell(verbose, "Wrote ", counted(n_terms(formula), "term"), " to ", paths[[i]])
  }
  invisible(paths)
}

#' @rdname anewdetguide
#' @export
predictor <- function(p, verbose = TRUE) {
  check_whole(p, "p", min = 2, max = 160)
  check_flag(verbose, "verbose")
  formulas <- list(symdet(p), symdet(p, symmetric = TRUE))
  guide_bytes <- function(lead) signal_outcome(.Call(wrap__guide_file_bytes, as.integer(p), lead))
  page_bytes <- function(formula) signal_outcome(.Call(wrap__formula_file_bytes, formula, "html"))
  tell(
    verbose, "The determinant of order ", p, " has ",
    counted(n_terms(formulas[[1]], exact = TRUE), "term"), ", or ",
    counted(n_terms(formulas[[2]], exact = TRUE), "term"), " if the matrix is symmetric."
  )
  round(data.frame(
    p = as.double(p), terms = n_terms(formulas[[1]]), symmetric_terms = n_terms(formulas[[2]]),
    detguide = guide_bytes(0L), minidetguide = if (p > 2) p * guide_bytes(1L) else 0,
    parseguide = page_bytes(formulas[[1]]), parseguidesym = page_bytes(formulas[[2]])
  ))
}
