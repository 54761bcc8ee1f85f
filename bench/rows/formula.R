# Each system expands the determinant, then prints the seconds that that took, the number of terms,
# and the value where unknown k is k + 1.
peer_scripts <- list(
  Singular = function(x, names) {
    c(
      sprintf("ring r = 0, (%s), dp;", toString(names)),
      sprintf("matrix m[%d][%d] = %s;", nrow(x), ncol(x), toString(t(x))),
      "system(\"--ticks-per-sec\", 1000); int started = rtimer; poly d = det(m);",
      "string(rtimer - started) + \"e-3\"; size(d);",
      sprintf("map at = r, %s; at(d); quit;", toString(seq_along(names) + 1))
    )
  },
  ginsh = function(x, names) {
    c(
      sprintf("m = [%s]:", toString(sprintf("[%s]", apply(x, 1, toString)))),
      "time(d = expand(determinant(m))); nops(d);",
      sprintf("subs(d, {%s});", toString(paste(names, "==", seq_along(names) + 1)))
    )
  }
)

# The faster system. One that is still at work well after the other finished is stopped.
time_peers <- function(x) {
  names <- unique(c(x))
  best <- list(seconds = Inf)
  patience <- 40
  for (peer in names(peer_scripts)) {
    started <- Sys.time()
    output <- suppressWarnings(system2(
      peer, if (peer == "Singular") "-q",
      input = peer_scripts[[peer]](x, names), stdout = TRUE, timeout = patience
    ))
    patience <- ceiling(1.5 * as.numeric(Sys.time() - started, units = "secs"))
    seconds <- as.numeric(sub("s$", "", output[1]))
    if (isTRUE(seconds < best$seconds)) {
      best <- list(
        peer = if (peer == "ginsh") "GiNaC" else peer, seconds = seconds,
        terms = as.numeric(output[2]), value = output[3]
      )
    }
  }
  best
}

plain_names <- function(x) matrix(paste0("a", match(x, unique(c(x)))), nrow(x))
point_of <- function(x) matrix(match(x, unique(c(x))) + 1, nrow(x))
file <- tempfile(fileext = ".txt")
written_terms <- function() sum(grepl("^[+-]", readLines(file)))

# A fresh file each time, or the time would include freeing the last one.
time_writing <- function(p, symmetric, runs, threads = 1) {
  list(seconds = min(replicate(runs, {
    unlink(file)
    time_r(write_formula(symdet(p, symmetric), file), runs = 1, threads = threads)$seconds
  })))
}

x <- plain_names(symbol_matrix(9, "symmetric"))
theirs <- time_peers(x)
ours <- time_writing(9, TRUE, runs = 60)
invisible(capture.output(value <- confirm_formula(symdet(9, TRUE), gmp::as.bigz(point_of(x)))))
agree <- written_terms() == theirs$terms && as.character(value$by_formula) == theirs$value
race("symmetric 9 x 9, built and written as text", ours, theirs$peer, theirs, agree, 100)
written <- tools::md5sum(file)
ours <- time_writing(9, TRUE, runs = 60, threads = 2)
race("the same, 2 threads", ours, theirs$peer, theirs, tools::md5sum(file) == written, 150)

structured <- list(
  "Toeplitz 10 x 10 in 19 symbols" = outer(1:10, 1:10, "-"),
  "circulant 11 x 11" = symbol_matrix(11, "circulant")
)
for (name in names(structured)) {
  x <- plain_names(structured[[name]])
  theirs <- time_peers(x)
  point <- stats::setNames(lapply(point_of(x), gmp::as.bigz), x)[unique(c(x))]
  for (threads in 1:2) {
    ours <- time_r(symdet(x), threads = threads)
    value <- do.call(as.function(ours$value), point)
    agree <- n_terms(ours$value) == theirs$terms && as.character(value) == theirs$value
    work <- paste0(name, c(", 1 thread", ", 2 threads")[[threads]])
    race(work, ours, theirs$peer, theirs, agree, 4)
  }
}

per_term <- function(p) 1e9 * time_writing(p, FALSE, runs = 3)$seconds / factorial(p)
nine <- per_term(9)
figure("general 9 x 9 written as text", nine, "ns a term", written_terms() == factorial(9))
ten <- per_term(10)
figure("general 10 x 10 written as text", ten, "ns a term")
figure("the same, against order 9", ten / nine, "times", at_most = 1.5)
unlink(file)
added <- added_megabytes(function(input) write_formula(symdet(10), tempfile(fileext = ".txt")))
figure("the same, memory added", added, "MB", at_most = 50)

ours <- time_r(summary(symdet(100, symmetric = TRUE)))
agree <- close_to(with(ours$value, sum(abs(coefficient) * terms)), factorial(100))
figure("`summary()` of the symmetric 100 x 100", ours$seconds, "s", agree)

stores <- tempfile()
new_store <- function() {
  storage <- tempfile(tmpdir = stores)
  anewdetguide(8, storage, verbose = FALSE)
  storage
}
ours <- time_r(new_store())
storage <- ours$value
invisible(capture.output(found <- confirm.det(NULL, 8, storage, verbose = FALSE)))
figure("`anewdetguide(8, ...)`", ours$seconds, "s", found$agrees, at_most = 0.3)
ours <- time_r(parsedetguide(8, storage, symmetric = TRUE, verbose = FALSE, open = FALSE))
agree <- sum(startsWith(readLines(ours$value), "<p>")) == 18155
figure("`parsedetguide(8, ..., symmetric = TRUE)`", ours$seconds, "s", agree, at_most = 0.1)
unlink(stores, recursive = TRUE)
