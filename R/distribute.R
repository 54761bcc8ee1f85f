# Runs a job's blocks on the workers of the current future plan, a parcel of blocks to a future.
# Rust calls start() once for each job, and then collect() until it has every block.
# workers.R deals with what goes wrong.

max_attempts <- 3

# NULL if the plan has no workers.
future_cluster <- function(call) {
  if (!requireNamespace("future", quietly = TRUE)) {
    refuse(
      "input", "`distribute = TRUE` needs the future package.",
      "Install it with `install.packages(\"future\")`.",
      call = call
    )
  }
  if (inherits(future::plan(), "sequential")) {
    return(NULL)
  }
  state <- new.env()
  state$call <- call
  state$stop_file <- tempfile("gendet-stop-")
  # Some schedulers' plans state no limit.
  state$workers <- min(future::nbrOfWorkers(), 1000)
  list(
    cores = as.double(state$workers),
    start = function(job, blocks, seconds_each) start_job(state, job, blocks, seconds_each),
    collect = function() collect_parcels(state),
    close = function() {
      abandon_parcels(state)
      restore_plan(state)
    }
  )
}

start_job <- function(state, job, blocks, seconds_each) {
  state$job <- job
  state$waiting <- blocks
  state$attempts <- integer(max(blocks))
  state$running <- list()
  state$started <- Sys.time()
  # A parcel should pay for its dispatch, but not be much to lose.
  each <- length(blocks) / state$workers
  state$smallest <- ceiling(min(0.25 / seconds_each, each))
  state$largest <- max(state$smallest, floor(min(each / 12, 600 / seconds_each)))
  state$pause <- min(max(state$largest * seconds_each / 100, 0.002), 0.2)
}

collect_parcels <- function(state) {
  abandoned$futures <- Filter(Negate(has_ended), abandoned$futures)
  ended <- vapply(state$running, function(parcel) has_ended(parcel$future), NA)
  parcels <- state$running[ended]
  state$running <- state$running[!ended]
  finished <- list(blocks = integer(), results = double())
  for (parcel in parcels) {
    results <- ask_future(future::value(parcel$future))
    if (is.double(results)) {
      finished <- Map(c, finished, list(parcel$blocks, results))
    } else {
      state$waiting <- c(parcel$blocks, state$waiting)
      count_failure(state, parcel$blocks, results)
    }
  }
  launch_parcels(state)
  if (length(parcels) == 0) Sys.sleep(state$pause)
  finished
}

launch_parcels <- function(state) {
  wanted <- min(length(state$waiting), state$workers - length(state$running))
  if (wanted == 0) {
    return()
  }
  for (i in seq_len(min(wanted, free_workers(state)))) {
    if (length(state$waiting) == 0 || !launch_parcel(state)) break
  }
  if (length(state$running) == 0 && length(abandoned$futures) > 0) explain_wait(state)
}

# Parcels go only to free workers. Waiting for one would make some versions of future hand out the
# place of a dead worker again. With none of our own at work, one try shows what is wrong.
free_workers <- function(state) {
  idle <- length(state$running) + length(abandoned$futures) == 0
  if (idle) state$draining <- abandoned$hidden <- FALSE
  if (any(state$draining, abandoned$hidden)) {
    return(0)
  }
  free <- ask_future(future::nbrOfFreeWorkers())
  if (is.numeric(free)) max(free, idle) else state$workers
}

# Parcels shrink towards the end, so that the workers finish together.
launch_parcel <- function(state) {
  size <- min(max(length(state$waiting) %/% (2 * state$workers), state$smallest), state$largest)
  blocks <- utils::head(state$waiting, size)
  run <- quote(utils::getFromNamespace("run_parcel", "gendet"))
  code <- rlang::call2(run, state$job, blocks, getOption("gendet.simd"), state$stop_file)
  failure <- ask_future({
    future <- future::future(code, substitute = FALSE, envir = baseenv(), globals = FALSE)
    state$waiting <- state$waiting[-seq_along(blocks)]
    state$running <- c(state$running, list(list(future = future, blocks = blocks)))
    NULL
  })
  if (!is.null(failure)) recover_workers(state, blocks, failure)
  is.null(failure)
}

recover_workers <- function(state, blocks, failure) {
  if (length(state$running) > 0) {
    # A dead node hides every node after it, and can be left out only when all are idle.
    state$draining <- !is.null(users_cluster())
  } else if (!leave_out_dead_nodes(state)) {
    count_failure(state, blocks, failure)
    restart_workers()
  }
}

count_failure <- function(state, blocks, error) {
  state$attempts[blocks] <- state$attempts[blocks] + 1L
  if (max(state$attempts) >= max_attempts) {
    refuse(
      "worker", sprintf("The workers failed %d times on one part of this permanent.", max_attempts),
      paste("The last failure:", conditionMessage(error)),
      "Check that they run, and have gendet. With `checkpoint`, the finished blocks are kept.",
      call = state$call
    )
  }
}

# What a worker runs. It uses one thread, unless its own options say otherwise.
run_parcel <- function(job, blocks, simd, stop_file) {
  rlang::local_options(
    gendet.threads = getOption("gendet.threads", 1),
    gendet.simd = if (is.null(simd)) getOption("gendet.simd") else simd
  )
  # A forked worker inherits the suspension of interrupts from ask_future().
  outcome <- allowInterrupts(.Call(wrap__run_blocks, job, blocks, native_path(stop_file)))
  if (!file.exists(stop_file)) signal_outcome(outcome)
}
