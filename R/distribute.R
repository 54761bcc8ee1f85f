# Runs a job's blocks on the workers of the current future plan, a parcel of blocks to a future.
# Rust calls start() once for each job, and then collect() until it has every block.

max_attempts <- 3

# Futures that an interrupted call left running. They hold their workers until someone asks.
abandoned <- new.env()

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
  # Some schedulers' plans state no limit.
  state$workers <- min(future::nbrOfWorkers(), 1000)
  list(
    cores = as.double(state$workers),
    start = function(job, blocks, seconds_each) start_job(state, job, blocks, seconds_each),
    collect = function() collect_parcels(state),
    close = function() {
      abandoned$futures <- c(abandoned$futures, lapply(state$running, `[[`, "future"))
    }
  )
}

start_job <- function(state, job, blocks, seconds_each) {
  state$job <- job
  state$waiting <- blocks
  state$attempts <- integer(max(blocks))
  state$running <- list()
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
    results <- tryCatch(future::value(parcel$future), error = identity)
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

has_ended <- function(future) tryCatch(future::resolved(future), error = function(e) TRUE)

# Asks only for free workers. Waiting for one would make some versions of future hand out the
# place of a dead worker again.
launch_parcels <- function(state) {
  idle <- length(state$running) + length(abandoned$futures) == 0
  wanted <- min(length(state$waiting), state$workers - length(state$running))
  if (wanted == 0) {
    return()
  }
  free <- tryCatch(future::nbrOfFreeWorkers(), error = function(e) wanted)
  for (i in seq_len(min(wanted, max(free, idle)))) {
    if (length(state$waiting) == 0 || !launch_parcel(state)) break
  }
}

# Parcels shrink towards the end, so that the workers finish together.
launch_parcel <- function(state) {
  size <- min(max(length(state$waiting) %/% (2 * state$workers), state$smallest), state$largest)
  blocks <- utils::head(state$waiting, size)
  run <- quote(utils::getFromNamespace("run_parcel", "gendet"))
  code <- rlang::call2(run, state$job, blocks, getOption("gendet.simd"))
  future <- tryCatch(
    future::future(code, substitute = FALSE, envir = baseenv(), globals = FALSE),
    error = identity
  )
  if (!inherits(future, "error")) {
    state$waiting <- state$waiting[-seq_along(blocks)]
    state$running <- c(state$running, list(list(future = future, blocks = blocks)))
    return(TRUE)
  }
  if (length(state$running) == 0) {
    count_failure(state, blocks, future)
    restart_workers()
  }
  FALSE
}

# The last resort, when the plan can start nothing: leaving it and taking it up again.
restart_workers <- function() {
  abandoned$futures <- NULL
  plan <- future::plan(future::sequential)
  try(future::plan(plan), silent = TRUE)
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
run_parcel <- function(job, blocks, simd) {
  rlang::local_options(
    gendet.threads = getOption("gendet.threads", 1),
    gendet.simd = if (is.null(simd)) getOption("gendet.simd") else simd
  )
  signal_outcome(.Call(wrap__run_blocks, job, blocks))
}
