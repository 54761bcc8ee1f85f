#' List, read and check stored detguides
#'
#' A guide, or [detguide()], is a table of the rows and columns that each term of a determinant
#' takes. A store is a folder of guides and of their formulas as web pages, which [anewdetguide()]
#' or the package SymbolicDeterminants has written. These functions read a store, and take the same
#' arguments as that package's.
#'
#' * `detindex()` lists the guides and pages in a store, and ignores any other files.
#' * `retrieve()` returns a stored detguide or opens one of its pages, and `retrieve.mini()` does
#'   the same for the parts of a minidetguide.
#' * `confirm.det()` and `confirm.minidet()` evaluate the terms that are stored, as
#'   [confirm_formula()] does, and print the result beside the product of the eigenvalues.
#'
#' They ask questions and open a browser only in an interactive session. A guide is parsed, never
#' run, in time that follows the size of its file. One that is missing, damaged or not a guide gives
#' a `gendet_error_storage` that names it. A well-formed guide with a wrong term does too, except in
#' `confirm.det()` and `confirm.minidet()`, which report that it does not agree.
#'
#' @inheritParams anewdetguide
#' @param storage The folder of the store.
#' @param what `"guide"` for the guide, or `"general"` or `"symmetric"` for a page. `NULL` asks in
#'   an interactive session, and means the guide in a script.
#' @param cols The parts, by the column that row 1 takes. `NULL` asks in an interactive session, and
#'   means all that are stored in a script.
#' @param x A `p` x `p` matrix, or `NULL` for a random one.
#' @param mini What to list: `"D"` for detguides, `"M"` for minidetguides, or `"B"` for both.
#' @param pmini The order whose minidetguide is listed.
#' @return `retrieve()` returns the guide as it is stored: a list of the plus and the minus terms,
#'   each a list of `p` x 2 matrices of rows and columns. `retrieve.mini()` returns one part's
#'   matrix, or a named list of several. For pages, both return the paths, invisibly.
#'
#'   `confirm.det()` and `confirm.minidet()` return what [confirm_formula()] does, invisibly.
#'
#'   `detindex()` returns `list(Detguides, Minidetguides, Call)`, less any table not asked for. In
#'   the tables, 1 means that a file is there and 0 that it is not.
#' @concept SymbolicDeterminants
#' @concept detguide
#' @examples
#' storage <- tempfile()
#' anewdetguide(4, storage, verbose = FALSE)
#' anewminidet(4, storage, verbose = FALSE)
#'
#' detindex(storage, pmini = 4)
#' confirm.det(p = 4, storage = storage)
#' retrieve(2, storage, what = "guide")
#' retrieve.mini(4, storage, what = "guide", cols = 2)
#' unlink(storage, recursive = TRUE)
#' @export
retrieve <- function(p, storage, browser = getOption("browser"), verbose = TRUE, what = NULL) {
  p <- check_guide_order(p, 2)
  check_store(storage, verbose)
  what <- choose_what(what)
  if (what == "nothing") {
    return(invisible())
  }
  if (what != "guide") {
    path <- page_path(storage, p, what == "symmetric")
    return(show_pages(path, "parsedetguide", browser, verbose))
  }
  halves <- read_detguide(storage, p)
  tell(verbose, "Read ", guide_path(storage, p))
  template <- matrix(as.double(seq_len(p)), p, 2, dimnames = if (p > 2) list(NULL, c("mi", "mj")))
  unname(lapply(halves, as_term_matrices, template))
}

#' @rdname retrieve
#' @export
retrieve.mini <- function(p, storage, browser = getOption("browser"), verbose = TRUE, what = NULL,
                          cols = NULL) {
  p <- check_guide_order(p, 3)
  check_store(storage, verbose)
  what <- choose_what(what)
  if (what == "nothing") {
    return(invisible())
  }
  paths <- guide_path(storage, p, seq_len(p))
  if (what != "guide") paths <- page_path(storage, p, what == "symmetric", seq_len(p))
  cols <- if (is.null(cols)) choose_cols(is_file(paths)) else check_cols(cols, p)
  if (length(cols) == 0) {
    return(invisible())
  }
  if (what != "guide") {
    return(show_pages(paths[cols], "parsemini", browser, verbose))
  }
  parts <- read_parts(storage, p, cols)
  tell(verbose, paste("Read", paths[cols], collapse = "\n"))
  if (length(parts) == 1) parts[[1]] else parts
}

choose_what <- function(what, call = caller_env()) {
  choices <- c("guide", "general", "symmetric")
  if (!is.null(what)) {
    check_string(what, "what", call)
    return(choose_one(what, "what", choices, call))
  }
  if (!interactive()) {
    return("guide")
  }
  labels <- c("The guide", "The page for a general matrix", "The page for a symmetric matrix")
  c("nothing", choices)[[1 + utils::menu(labels, title = "Which do you want? (0 cancels)")]]
}

# With none stored, the first stands in, and is then reported as missing.
choose_cols <- function(is_stored) {
  cols <- if (any(is_stored)) which(is_stored) else 1L
  if (!interactive() || length(cols) == 1) {
    return(cols)
  }
  choice <- utils::menu(c(part_names(cols), "All of them"), title = "Which part? (0 cancels)")
  if (choice > length(cols)) cols else cols[choice]
}

show_pages <- function(paths, maker, browser, verbose, call = caller_env()) {
  check_stored(paths, maker, call)
  tell(verbose, paste("The page is", paths, collapse = "\n"))
  if (interactive()) open_pages(paths, browser)
  invisible(paths)
}

#' @rdname retrieve
#' @export
confirm.det <- function(x = NULL, p, storage, verbose = TRUE) {
  p <- check_guide_order(p, 2)
  check_store(storage, verbose)
  halves <- read_detguide(storage, p, verified = FALSE)
  formula <- formula_of_guide(halves, symmetric = FALSE)
  tell(verbose, "Evaluating ", guide_path(storage, p))
  confirm_at(formula, x)
}

#' @rdname retrieve
#' @export
confirm.minidet <- function(x = NULL, p, storage, verbose = TRUE) {
  p <- check_guide_order(p, 3)
  check_store(storage, verbose)
  parts <- read_parts(storage, p, seq_len(p), verified = FALSE)
  formula <- formula_of_guide(halves_of_parts(parts, seq_len(p)), symmetric = FALSE)
  tell(verbose, "Evaluating the minidetguide in ", store_folder(storage, p))
  confirm_at(formula, x)
}

#' @rdname retrieve
#' @export
detindex <- function(storage, mini = c("B", "D", "M"), pmini = 1, verbose = TRUE) {
  check_store(storage, verbose)
  mini <- choose_one(mini, "mini", c("B", "D", "M"))
  index <- list()
  if (mini != "M") {
    orders <- stored_orders(storage)
    index$Detguides <- index_table(list(p = as.double(orders)), "detguide", storage, orders)
  }
  if (mini != "D") {
    pmini <- check_guide_order(pmini, 1, "pmini")
    cols <- which(dir.exists(store_folder(storage, pmini, seq_len(pmini))))
    parts <- list(R1Cs = part_names(cols))
    index$Minidetguides <- index_table(parts, "minidetguide", storage, pmini, cols)
  }
  tell(verbose, "1 means that a file is there, and 0 that it is not.")
  c(index, Call = match.call())
}

index_table <- function(columns, guide, storage, p, cols = NULL) {
  columns[[guide]] <- as.double(is_file(guide_path(storage, p, cols)))
  columns$parseguide <- as.double(is_file(page_path(storage, p, FALSE, cols)))
  columns$parseguidesym <- as.double(is_file(page_path(storage, p, TRUE, cols)))
  list2DF(columns)
}
