test_that("gendet_info() reports the settings in force", {
  withr::local_options(gendet.threads = 3, gendet.simd = "scalar")
  info <- gendet_info()
  expect_identical(unclass(info)[c("simd", "threads")], list(simd = "scalar", threads = 3L))
  expect_identical(info$version, as.character(utils::packageVersion("gendet")))
  expect_output(print(info), "compiler +rustc 1")
})

test_that("bad options are named", {
  lacking <- setdiff(c("neon", "avx2"), gendet_info()$kernels)[[1]]
  bad <- list(
    gendet.threads = 0, gendet.threads = 1.5, gendet.threads = "2", gendet.threads = NA,
    gendet.simd = lacking, gendet.simd = 1, gendet.max_hours = -1, gendet.max_gb = NaN
  )
  for (i in seq_along(bad)) {
    withr::with_options(
      bad[i], expect_error(permanent(magic), names(bad)[[i]], class = "gendet_error_input")
    )
  }
})

test_that("a forked child uses one thread by default, and can use more", {
  skip_on_os("windows")
  withr::local_seed(1)
  x <- gaussian(22)
  in_child <- function(i) {
    list(gendet_info()$threads, withr::with_options(list(gendet.threads = 2), permanent(x)))
  }
  expected <- list(1L, permanent(x))
  expect_identical(parallel::mclapply(1:2, in_child, mc.cores = 2), list(expected, expected))
})

test_that("the default threads stay within what a scheduler allots", {
  limit <- function(...) {
    others <- c(gendet:::core_variables, "_R_CHECK_PACKAGE_NAME_", "_R_CHECK_LIMIT_CORES_")
    withr::local_envvar(stats::setNames(rep(NA, length(others)), others))
    withr::with_envvar(c(...), gendet:::thread_limit())
  }
  for (name in c("SLURM_CPUS_PER_TASK", "NSLOTS", "PBS_NUM_PPN", "LSB_DJOB_NUMPROC")) {
    expect_equal(limit(stats::setNames(3, name), OMP_THREAD_LIMIT = 4), 3)
  }
  expect_identical(limit(NSLOTS = "many", PBS_NUM_PPN = 0), Inf)
  skip_without_processes()
  expect_identical(in_new_r(function() gendet_info()$threads, env = c(OMP_THREAD_LIMIT = "1")), 1L)
})
