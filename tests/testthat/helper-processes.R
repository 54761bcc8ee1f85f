# Real processes, for the tests of signals, limits and workers.

skip_without_processes <- function() {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
}

# The deadline only ends a test that would otherwise hang.
wait_until <- function(condition, seconds = 600) {
  deadline <- Sys.time() + seconds
  while (!condition()) {
    if (Sys.time() > deadline) stop("Waited in vain.")
    Sys.sleep(0.01)
  }
}

# Calls `action` each time that `code`, in R or in Rust, looks for an interrupt. A real SIGINT is
# always pending, and the work resumes after it. Use this only in a child R.
at_each_poll <- function(code, action) {
  arm <- function() tools::pskill(Sys.getpid(), tools::SIGINT)
  resume <- function(condition) {
    suspendInterrupts({
      arm()
      invokeRestart("resume")
    })
  }
  act <- function(condition) {
    suspendInterrupts(action())
    resume(condition)
  }
  # The outer handlers take a signal that lands within an inner one. The last signal is drained.
  on.exit(tryCatch(Sys.sleep(0.001), interrupt = identity))
  withCallingHandlers(interrupt = resume, withCallingHandlers(interrupt = act, {
    arm()
    code
  }))
}

# Calls `fun` in a new R that has gendet and at_each_poll().
in_new_r <- function(fun, ..., env = character()) {
  main <- function(fun, arguments, at_each_poll) {
    library(gendet)
    assign("at_each_poll", at_each_poll, globalenv())
    do.call(fun, arguments, quote = TRUE)
  }
  bare <- function(f) rlang::set_env(f, globalenv())
  arguments <- list(bare(fun), list(...), bare(at_each_poll))
  callr::r(main, arguments, env = c(callr::rcmd_safe_env(), env))
}

saved_blocks <- function(folder) list.files(folder, "[.]block$", full.names = TRUE)

# A matrix whose permanent takes a second or two on this machine's kernel, in 64 blocks or more.
slow_matrix <- function() {
  order <- switch(gendet_info()$simd, avx512 = 32, avx2 = 31, 30)
  withr::with_seed(1, gaussian(order))
}
