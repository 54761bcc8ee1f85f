# The default number of threads, which is fixed when the package loads.

.onLoad <- function(libname, pkgname) {
  .Call(wrap__limit_default_threads, thread_limit())
}

# The cores given to a job by Slurm, Grid Engine, Torque, PBS Pro and LSF, and OpenMP's limit.
core_variables <- c(
  "SLURM_CPUS_PER_TASK", "NSLOTS", "PBS_NUM_PPN", "NCPUS", "LSB_DJOB_NUMPROC", "OMP_THREAD_LIMIT"
)

# A worker shares its machine with other workers, and CRAN's checks may use two cores.
thread_limit <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) asNamespace("parallel")$isChild
  if (any(grepl(".workRSOCK", commandArgs(), fixed = TRUE), !is.null(is_child) && is_child())) {
    return(1)
  }
  checking <- any(nzchar(Sys.getenv(c("_R_CHECK_PACKAGE_NAME_", "_R_CHECK_LIMIT_CORES_"))))
  allotted <- strtoi(Sys.getenv(core_variables), 10)
  min(if (checking) 2 else Inf, allotted[allotted >= 1], na.rm = TRUE)
}
