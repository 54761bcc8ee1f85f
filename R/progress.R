# The progress bar. Rust calls these as it polls for interrupts.

progress <- new.env()

show_progress <- function(fraction, seconds_spent, seconds_left) {
  wanted <- isTRUE(getOption("gendet.progress", interactive()))
  if (!wanted || seconds_spent < getOption("cli.progress_show_after", 2)) {
    return()
  }
  if (is.null(progress$bar)) {
    progress$bar <- cli::cli_progress_bar(
      format = "gendet {cli::pb_bar} {cli::pb_percent} | {cli::pb_status}",
      total = 1000, auto_terminate = FALSE, current = FALSE, .auto_close = FALSE
    )
  } else if (Sys.time() - progress$shown < 0.2) {
    return()
  }
  progress$shown <- Sys.time()
  cli::cli_progress_update(
    id = progress$bar, set = floor(1000 * fraction), force = TRUE,
    status = paste(format_seconds(seconds_left), "left")
  )
}

end_progress <- function(finished) {
  bar <- progress$bar
  progress$bar <- NULL
  if (!is.null(bar)) cli::cli_progress_done(bar, result = if (finished) "done" else "failed")
}

format_seconds <- function(seconds) {
  seconds <- ceiling(seconds)
  sprintf("%.0f:%02.0f:%02.0f", seconds %/% 3600, seconds %/% 60 %% 60, seconds %% 60)
}
