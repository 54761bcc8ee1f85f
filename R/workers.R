# Keeps the workers of a future plan usable through interrupts, time limits and dead nodes.

# The value of a call to future, or the error that it met. Interrupts wait until it is over, so as
# not to cut a message to a worker in two. A time limit is the user's, and no failure of a worker.
ask_future <- function(code) {
  # R reports a time limit only once, and future may catch that. geterrmessage() still shows it.
  if (!is.null(time_limit_in(geterrmessage()))) tryCatch(stop(), error = identity)
  value <- suspendInterrupts(tryCatch(code, error = identity))
  limit <- time_limit_in(c(geterrmessage(), if (inherits(value, "error")) conditionMessage(value)))
  if (!is.null(limit)) stop(limit, call. = FALSE, domain = NA)
  value
}

time_limit_in <- function(messages) {
  limits <- paste("reached", c("elapsed", "CPU", "session elapsed", "session CPU"), "time limit")
  is_named <- function(limit) any(grepl(limit, messages, fixed = TRUE, useBytes = TRUE))
  Find(is_named, gettext(limits, domain = "R"))
}

has_ended <- function(future) !isFALSE(ask_future(future::resolved(future)))

# Interrupted calls ----------------------------------------------------------------------------

# The futures that a stopped call left running. They hold their workers until someone asks.
# They are `hidden` if they belong to a stand-in for the plan, which then takes those for free.
abandoned <- new.env()

# Workers on this machine watch for the stop file. That is quicker than cancel(), which ends a
# worker's process, and it works with every version of future.
abandon_parcels <- function(state) {
  futures <- lapply(state$running, `[[`, "future")
  if (length(futures) == 0) {
    return()
  }
  abandoned$futures <- c(abandoned$futures, futures)
  abandoned$hidden <- !is.null(state$users_plan)
  file.create(state$stop_file, showWarnings = FALSE)
  cancel <- get0("cancel", asNamespace("future"), inherits = FALSE)
  is_local <- inherits(futures[[1]], c("MultisessionFuture", "MulticoreFuture"))
  if (!is.null(cancel) && !is_local) for (future in futures) ask_future(cancel(future))
}

explain_wait <- function(state) {
  if (is.null(state$explained) && difftime(Sys.time(), state$started, units = "secs") > 1) {
    state$explained <- TRUE
    rlang::inform(class = "gendet_message_waiting", as_bullets(c(
      "Waiting for the workers to finish the parts of an interrupted call that they still hold.",
      "This plan can't cancel those. Each takes up to about ten minutes, or one block if longer.",
      "To start at once, make new workers and pass them to `future::plan()`."
    )))
  }
}

# Dead nodes -----------------------------------------------------------------------------------

# The nodes that the user made and passed to the plan, if any. future can't always replace those.
users_cluster <- function() {
  plan <- future::plan()
  nodes <- formals(plan)$workers
  if (!inherits(nodes, "cluster")) {
    return()
  }
  # Newer versions of future keep the nodes that they have relaunched here.
  backend <- attr(plan, "backend")
  if (is.null(backend)) nodes else backend[["workers"]]
}

# An idle node has nothing to say, so there is something to read only if it has hung up.
is_alive <- function(node) {
  is.null(node$con) || isFALSE(ask_future({
    !parallelly::isConnectionValid(node$con) || socketSelect(list(node$con), timeout = 0)
  }))
}

# future always offers its first free node, even a dead one. So for the rest of this call, a plan of
# the living nodes stands in for the user's. Returns whether that helps.
leave_out_dead_nodes <- function(state) {
  nodes <- users_cluster()
  alive <- vapply(nodes, is_alive, NA)
  if (all(alive) || !any(alive)) {
    return(FALSE)
  }
  if (length(abandoned$futures) > 0) {
    state$draining <- TRUE
    return(TRUE)
  }
  plans <- future::plan("list")
  if (is.null(state$users_plan)) state$users_plan <- plans
  plans[[1]] <- future::tweak(future::cluster, workers = nodes[alive])
  future::plan(plans, .cleanup = FALSE, .init = FALSE)
  state$workers <- sum(alive)
  TRUE
}

restore_plan <- function(state) {
  if (!is.null(state$users_plan)) future::plan(state$users_plan, .cleanup = FALSE, .init = FALSE)
}

# The last resort, when the plan can start nothing: leaving it and taking it up again.
restart_workers <- function() {
  abandoned$futures <- NULL
  plan <- future::plan(future::sequential)
  ask_future(future::plan(plan))
}
