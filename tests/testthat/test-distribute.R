local_workers <- function(strategy = future::multisession, frame = parent.frame()) {
  skip_without_processes()
  skip_if_not_installed("future")
  future::plan(strategy, workers = 2)
  withr::defer(future::plan(future::sequential), frame)
  withr::defer(assign("futures", NULL, gendet:::abandoned), frame)
}

worker_values <- function(code) {
  code <- substitute(code)
  futures <- lapply(1:2, function(i) future::future(code, substitute = FALSE, globals = FALSE))
  unlist(lapply(futures, future::value))
}

# Runs `code` on each of these nodes, or on both workers, whenever it is given a parcel.
before_parcels <- function(code, nodes = NULL) {
  patch <- bquote({
    namespace <- asNamespace("gendet")
    run <- namespace$run_parcel
    body(run) <- call("{", quote(.(code)), body(run))
    unlockBinding("run_parcel", namespace)
    assign("run_parcel", run, namespace)
    TRUE
  })
  if (is.null(nodes)) {
    return(do.call(worker_values, list(patch)))
  }
  parallel::clusterCall(nodes, eval, patch)
}

die <- quote(tools::pskill(Sys.getpid(), tools::SIGKILL))

# A cluster that future can't relaunch.
local_nodes <- function(count, frame = parent.frame()) {
  skip_without_processes()
  skip_if_not_installed("future")
  nodes <- parallel::makePSOCKcluster(count)
  pids <- unlist(parallel::clusterCall(nodes, eval, quote(Sys.getpid())))
  withr::defer(envir = frame, {
    future::plan(future::sequential)
    tools::pskill(pids, tools::SIGKILL)
    for (node in nodes) try(close(node$con), silent = TRUE)
  })
  future::plan(future::cluster, workers = nodes)
  list(nodes = nodes, pids = pids)
}

# Leaves the workers with parcels that would take minutes.
stop_midway <- function(x = gaussian(43)) {
  withr::local_options(gendet.progress = TRUE, cli.progress_show_after = 0, gendet.max_hours = Inf)
  suppressMessages(tryCatch(permanent(x, distribute = TRUE), cliMessage = function(bar) NULL))
}

test_that("workers give the local result, bit for bit", {
  local_workers(future::cluster)
  withr::local_seed(1)
  x <- gaussian(24)
  whole <- round(100 * complex_gaussian(21))
  seed <- .Random.seed
  expect_identical(permanent(x, distribute = TRUE), permanent(x))
  expect_identical(.Random.seed, seed)
  expect_identical(worker_values(isNamespaceLoaded("gendet")), c(TRUE, TRUE))
  expect_identical(worker_values(gendet::gendet_info()$threads), c(1L, 1L))
  expect_identical(permanent(x, tol = 1e-15, distribute = TRUE), permanent(x, tol = 1e-15))
  expect_identical(
    permanent(whole, exact = TRUE, distribute = TRUE), permanent(whole, exact = TRUE)
  )
  expect_identical(permanent(list(x, magic), distribute = TRUE), permanent(list(x, magic)))
})

test_that("without workers, the work is done here", {
  skip_if_not_installed("future")
  expect_identical(permanent(1 - diag(12), distribute = TRUE), 176214841)
})

test_that("killing one worker, or all of them, changes nothing", {
  x <- withr::with_seed(1, gaussian(26))
  for (victims in list(1, 1:2)) {
    local({
      local_workers()
      pids <- worker_values(Sys.getpid())[victims]
      deaths <- withr::local_tempdir()
      before_parcels(bquote(
        if (Sys.getpid() %in% .(pids) && file.create(file.path(.(deaths), Sys.getpid()))) .(die)
      ))
      expect_identical(permanent(x, distribute = TRUE), permanent(x))
      expect_setequal(list.files(deaths), as.character(pids))
    })
  }
})

test_that("a dead node of the user's own cluster is left out, call after call", {
  cluster <- local_nodes(3)
  x <- withr::with_seed(1, gaussian(26))
  tools::pskill(cluster$pids[[1]], tools::SIGKILL)
  socketSelect(list(cluster$nodes[[1]]$con))
  expect_identical(permanent(x, distribute = TRUE), permanent(x))
  before_parcels(die, cluster$nodes[2])
  for (again in 1:2) expect_identical(permanent(x, distribute = TRUE), permanent(x))
  expect_equal(future::nbrOfWorkers(), 3)
})

test_that("a stopped call frees the workers on this machine, and keeps them", {
  local_workers()
  withr::local_seed(1)
  pids <- worker_values(Sys.getpid())
  stop_midway()
  expect_identical(lapply(gendet:::abandoned$futures, future::value), list(NULL, NULL))
  expect_setequal(worker_values(Sys.getpid()), pids)
  x <- gaussian(24)
  expect_identical(permanent(x, distribute = TRUE), permanent(x))
})

test_that("a call says when it is waiting for workers that can't be stopped", {
  cluster <- local_nodes(2)
  withr::local_seed(1)
  release <- withr::local_tempfile()
  before_parcels(bquote(while (!file.exists(.(release))) Sys.sleep(0.01)), cluster$nodes)
  stop_midway()
  x <- gaussian(24)
  expect_message(
    withCallingHandlers(
      expect_identical(permanent(x, distribute = TRUE), permanent(x)),
      gendet_message_waiting = function(message) file.create(release)
    ),
    "interrupted call"
  )
})

test_that("a time limit is not taken for a lost worker, even where future catches it", {
  local_workers()
  withr::local_options(gendet.max_hours = Inf)
  withr::defer(setTimeLimit())
  limited <- function(code) {
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    code
  }
  expect_error(limited(permanent(gaussian(43), distribute = TRUE)), "time limit")
  caught <- function() tryCatch(allowInterrupts(repeat Sys.sleep(0.01)), error = identity)
  for (again in 1:2) expect_error(limited(gendet:::ask_future(is.list(caught()))), "time limit")
})

test_that("workers that always fail are given up, with their reason", {
  local_workers()
  withr::local_seed(2)
  before_parcels(quote(stop("out of order")))
  expect_error(
    permanent(gaussian(24), distribute = TRUE), "out of order", class = "gendet_error_worker"
  )
})

test_that("the limit on time counts the workers", {
  local_workers()
  withr::local_options(gendet.threads = 1)
  expect_error(
    permanent(gaussian(55), distribute = TRUE), "2 cores", class = "gendet_error_too_large"
  )
})
