#' Options for threads, limits and progress
#'
#' These [options()] set how many processor cores gendet uses, and how much time and memory a call
#' may take before it is refused.
#'
#' | option | default | meaning |
#' | --- | --- | --- |
#' | `gendet.threads` | the cores available | The threads for one call. |
#' | `gendet.simd` | `"auto"` | `"scalar"`, `"avx2"`, `"avx512"` or `"neon"` forces a kernel. |
#' | `gendet.max_hours` | 24 | Work predicted to take longer is refused, with the estimate. |
#' | `gendet.max_gb` | 4 | The same for memory, and for the size of a file to be written. |
#' | `gendet.progress` | `interactive()` | A progress bar on work that passes two seconds. |
#'
#' The default number of threads is 1 in a forked child or a worker, at most 2 under `R CMD check`,
#' and at most the option `mc.cores` if that is set. It is also at most what a job scheduler has
#' allotted when gendet loads: `SLURM_CPUS_PER_TASK`, `NSLOTS`, `PBS_NUM_PPN`, `NCPUS`,
#' `LSB_DJOB_NUMPROC` and `OMP_THREAD_LIMIT` all count. No result depends on it. Between kernels,
#' the last bits of a double may differ. A kernel that the processor lacks is an error.
#'
#' The progress bar waits as long as cli's do: see the option `cli.progress_show_after`.
#'
#' Predictions count operations, at the speed of a server core of about 2025, and allow for the
#' kernel, the threads and the workers. Set a limit to `Inf` to lift it.
#'
#' @seealso [gendet_info()] for the settings in force.
#' @examples
#' old <- options(gendet.max_hours = 1 / 3600)
#' try(permanent(matrix(runif(36^2), 36)))
#' options(old)
#' @concept threads
#' @concept parallel
#' @concept progress bar
#' @concept memory limit
#' @name gendet-options
NULL

#' What gendet is running on
#'
#' Reports the version, the processor's vector instructions and other facts for a bug report, and
#' the settings that [gendet-options] give at this moment.
#'
#' @param x What `gendet_info()` returned.
#' @param ... Ignored.
#' @return A list of class `gendet_info`, with `version`; `simd`, the vector kernel in use;
#'   `kernels`, all that this processor and this build have; `threads`; `max_hours`; `max_gb`;
#'   `compiler`, which built the Rust core; `r`; and `platform`.
#' @examples
#' gendet_info()
#' @export
gendet_info <- function() {
  info <- c(
    list(version = unname(getNamespaceVersion("gendet"))),
    signal_outcome(.Call(wrap__current_settings)),
    list(r = R.version.string, platform = R.version$platform)
  )
  structure(info, class = "gendet_info")
}

#' @rdname gendet_info
#' @export
print.gendet_info <- function(x, ...) {
  writeLines(paste(format(names(x)), vapply(x, toString, "")))
  invisible(x)
}
