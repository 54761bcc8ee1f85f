#' Errors and warnings
#'
#' Every error inherits from `gendet_error`, and every warning from `gendet_warning`. Each names
#' your call and says what to do. Errors from your own functions reach you unchanged.
#'
#' | class | meaning |
#' | --- | --- |
#' | `gendet_error_input` | An argument, an entry or an option is not valid. |
#' | `gendet_error_shape` | A matrix has the wrong shape. |
#' | `gendet_error_too_large` | The work is past a limit in [gendet-options]. |
#' | `gendet_error_infeasible` | No assignment avoids the forbidden pairs. |
#' | `gendet_error_storage` | A file or folder is damaged, foreign or can't be written. |
#' | `gendet_error_worker` | The workers of a distributed job kept failing. |
#' | `gendet_warning_accuracy` | The result may be outside `tol`. |
#' | `gendet_warning_range` | The result, or an entry, is outside the range of doubles. |
#' | `gendet_warning_input` | A data frame looks misread: see [gendet-input]. |
#'
#' An interrupt (Ctrl-C or Esc) stops any long call within half a second, and leaves R usable.
#' On a sparse matrix with millions of lines, it can take a second or two.
#'
#' @concept condition classes
#' @concept tryCatch
#' @concept interrupt
#' @examples
#' hopeless <- matrix(runif(70^2), 70)
#' tryCatch(permanent(hopeless), gendet_error_too_large = conditionMessage)
#' @name gendet-conditions
NULL

# Signals an error of class gendet_error_<class>. The first string says what is wrong, and each
# further one gives a way on. They are not templates, so they may safely quote the user's data.
# `fields` are kept in the condition, for programs to read.
refuse <- function(class, ..., call = caller_env(), fields = NULL) {
  rlang::abort(
    as_bullets(c(...)),
    class = c(paste0("gendet_error_", class), "gendet_error"), call = call, !!!fields
  )
}

# The same for a warning of class gendet_warning_<class>.
caution <- function(class, ..., call = caller_env()) {
  rlang::warn(
    as_bullets(c(...)),
    class = c(paste0("gendet_warning_", class), "gendet_warning"), call = rlang::error_call(call)
  )
}

as_bullets <- function(lines) {
  lines <- iconv(as_utf8(lines), "UTF-8", "UTF-8", sub = "byte")
  stats::setNames(lines, c("", rep("i", length(lines) - 1)))
}

# Every result from Rust passes through here. Rust returns its errors and warnings as data, and
# holds any jump out of the R code that it called, because neither may cross its frames.
signal_outcome <- function(result, call = caller_env()) {
  if (!inherits(result, "gendet_outcome")) {
    return(result)
  }
  if (!is.null(result$jump)) {
    .External(gendet_resume_jump, result$jump)
  }
  if (identical(result$error, "not_a_number")) refuse_text(result$message, call)
  lines <- strsplit(result$message, "\n", fixed = TRUE)
  if (!is.null(result$error)) {
    refuse(result$error, lines[[1]], call = call)
  }
  for (i in seq_along(lines)) caution(result$warnings[[i]], lines[[i]], call = call)
  result$value
}
