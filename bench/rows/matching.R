# Assignments as people bring them: sparse, hard, oblong, many and ranked. All on one thread.

time_one <- function(code, ...) eval.parent(substitute(time_r(code, ..., threads = 1)))

# Each row may take ten random columns, of which one makes sure that there is an assignment.
random_pairs <- function(n = 1e6) {
  row <- rep(seq_len(n), each = 10)
  col <- c(rbind(sample(n), matrix(sample(n, 9 * n, TRUE), 9)))
  kept <- !duplicated(row + as.double(n) * col)
  list(row = row[kept], col = col[kept], cost = runif(sum(kept)))
}

listed <- random_pairs(50000)
pairs <- do.call(allowed_pairs, listed)
ours <- time_one(best_assignment(pairs)$value)
theirs <- time_python("matching_peers.py", "sparse", do.call(cbind, listed))
race(
  "50,000 rows with 10 pairs each", ours, "OR-Tools", theirs,
  close_to(ours$value, as.numeric(theirs$value)), 1
)

lemon <- tempfile()
stopifnot(system2("g++", c("-O2", "-w", "bench/peers/lemon.cpp", "-o", lemon)) == 0)
time_lemon <- function(x) {
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(c(x), file)
  scale <- if (all(x == round(x))) 1 else 1e7 / max(x)
  output <- as.numeric(system2(lemon, c(file, nrow(x), scale), stdout = TRUE))
  list(seconds = output[[1]], value = output[[2]])
}

race_hard <- function(work, x) {
  ours <- time_one(best_assignment(x)$value, runs = 3)
  peers <- list(`OR-Tools` = time_python("matching_peers.py", "dense", x), LEMON = time_lemon(x))
  for (peer in names(peers)) {
    agree <- close_to(ours$value, as.numeric(peers[[peer]]$value), 1e-6)
    race(work, ours, peer, peers[[peer]], agree, if (peer == "OR-Tools") 2 else NA)
  }
}
gaps <- function(n, shift) outer(runif(n) + shift, runif(n), "-")
race_hard("shifted clouds, order 3000", gaps(3000, 0.5)^2 + gaps(3000, 0)^2)
race_hard("shifted scores, order 3000", abs(outer(rnorm(3000, 0.5), rnorm(3000), "-")))
race_hard("`outer(1:n, 1:n)`, order 2500", outer(1:2500, 1:2500))

x <- matrix(runif(2e6), 200)
ours <- time_one(best_assignment(x)$value)
theirs <- time_python("dot_peers.py", "scipy", x)
race(
  "uniform costs, 200 x 10,000", ours, "SciPy", theirs,
  close_to(ours$value, as.numeric(theirs$value), 1e-12), 1
)

columns_of <- function(results) lapply(results, `[[`, "col")
stack <- array(runif(64e4), c(8, 8, 1e4))
each <- asplit(stack, 3)
ours <- time_one(best_assignment(stack))
theirs <- time_r(lapply(each, clue::solve_LSAP))
race(
  "a batch of 10,000 of order 8", ours, "a loop over clue", theirs,
  identical(columns_of(ours$value), lapply(theirs$value, as.integer)), 3
)
ours <- time_one(lapply(each, best_assignment))
race(
  "the same, one call at a time", ours, "a loop over clue", theirs,
  identical(columns_of(ours$value), lapply(theirs$value, as.integer)), 1 / 1.5
)

x <- matrix(runif(1e4), 100)
ours <- time_one(top_assignments(x, 200))
theirs <- time_one(replicate(300, best_assignment(x)$value))
totals <- vapply(ours$value, `[[`, 0, "value")
race(
  "the 200 best, order 100", ours, "300 single solutions", theirs,
  length(totals) == 200 && !is.unsorted(totals) && totals[[1]] == theirs$value[[1]], 1
)

listed <- random_pairs()
ours <- time_one(best_assignment(do.call(allowed_pairs, listed)), runs = 1)
figure("a million rows with 10 pairs each", ours$seconds, "s", !anyDuplicated(ours$value$col))
work <- function(listed) best_assignment(do.call(allowed_pairs, listed))
environment(work) <- environment(random_pairs) <- globalenv()
added <- added_megabytes(work, random_pairs)
figure("memory added by the same", added, "MB", at_most = 1000)
