# A permanent of about a minute on threads, on workers and with a checkpoint; then the cost model.

# A refusal states the predicted time. `limit` lets quicker stages of the work pass.
predicted_seconds <- function(work, limit = 1e-9) {
  old <- options(gendet.max_hours = limit / 3600, gendet.threads = 1)
  on.exit(options(old))
  message <- tryCatch(work(), gendet_error_too_large = conditionMessage)
  parts <- regmatches(message, regexec("take about (\\S+) (\\w+)", message))[[1]]
  units <- c(seconds = 1, minutes = 60, hours = 3600, days = 86400, years = 31557600)
  as.numeric(parts[[2]]) * units[[parts[[3]]]]
}

gaussian <- function(n) matrix(rnorm(n^2), n)

# The wider tolerance keeps the job to one pass in doubles.
order <- 32 + round(log2(60 / time_r(permanent(gaussian(32), tol = 1e-4), 1, threads = 2)$seconds))
x <- gaussian(order)
once <- function(...) time_r(permanent(x, tol = 1e-4, ...), runs = 1, threads = 2)
on_threads <- once()
beside_threads <- function(work, ours, at_most) {
  same <- identical(ours$value, on_threads$value)
  race(sprintf("order %d, %s", order, work), ours, "two threads", on_threads, same, 1 / at_most)
}
beside_threads("with a checkpoint", once(checkpoint = tempfile()), 1.02)
future::plan(future::multisession, workers = 2)
beside_threads("two workers of one thread", once(distribute = TRUE), 1.15)
future::plan(future::sequential)

scattered <- function(n, cells) {
  x <- matrix(0, n, n)
  for (cell in seq_len(cells)) x[cbind(seq_len(n), sample(n))] <- runif(n)
  x
}
whole <- function(n) matrix(sample(-100:100, n^2, TRUE), n)
works <- list(
  "permanent, real, order 31" = list(permanent, gaussian(31)),
  "permanent, complex, order 29" = list(permanent, gaussian(29) + 1i * gaussian(29)),
  "permanent, exact, order 28" = list(permanent, whole(28), exact = TRUE),
  "permanent, 4 entries a line, order 50" = list(permanent, scattered(50, 4)),
  "permanent, 18 x 60" = list(permanent, matrix(runif(18 * 60), 18)),
  "determinant, order 3000" = list(mdet, gaussian(3000), log = TRUE),
  "determinant, exact, order 800" = list(mdet, whole(800), exact = TRUE),
  "dot operator by definition, order 11" = list(gendet, gaussian(11), "-", "max")
)
for (name in names(works)) {
  work <- function() do.call(works[[name]][[1]], works[[name]][-1])
  took <- time_r(work(), runs = 2, threads = 1)$seconds
  predicted <- predicted_seconds(work, limit = took / 8)
  table_row(
    `work on one thread` = name, predicted = show_seconds(predicted), took = show_seconds(took),
    ratio = show_number(took / predicted, 2)
  )
}

show_span <- function(seconds) {
  units <- c(s = 1, min = 60, h = 3600, days = 86400, years = 31557600)
  unit <- units[max(1, which(seconds >= 2 * units))]
  paste(signif(seconds / unit, 2), names(unit))
}
cores <- c(`1 core` = 1, `10 cores` = 10, `100 cores` = 100, `1000 cores` = 1000)
for (order in seq(40, 54, 2)) {
  seconds <- predicted_seconds(function() permanent(gaussian(order)))
  table_row(`order (predicted)` = order, vapply(seconds / cores, show_span, ""))
}
