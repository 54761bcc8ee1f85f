# What the files in bench/rows are written in. A timing is list(value =, seconds =).

results <- new.env()

# The fastest of several runs. Quick calls are looped, so that each run lasts 50 ms or more.
time_r <- function(code, runs = 5, budget = 5, threads = NULL) {
  old <- options(gendet.threads = threads)
  on.exit(options(old))
  once <- as.function(list(substitute(code)), parent.frame())
  clock <- function() as.numeric(Sys.time())
  started <- clock()
  value <- once()
  best <- clock() - started
  for (run in seq_len(runs - 1)) {
    if (clock() - started + best > budget) break
    loops <- ceiling(0.05 / max(best, 1e-6))
    before <- clock()
    for (i in seq_len(loops)) once()
    best <- min(best, (clock() - before) / loops)
  }
  list(value = value, seconds = best)
}

# Runs a task of a script in bench/peers on a matrix or array. The value comes back as text.
time_python <- function(script, task, x, threads = 1) {
  file <- tempfile()
  on.exit(unlink(file))
  kind <- if (is.character(x)) "text" else if (is.complex(x)) "complex" else "real"
  if (kind == "text") writeLines(x, file) else writeBin(c(x) + 0, file)
  arguments <- c(file.path("bench", "peers", script), task, file, kind, dim(x))
  limits <- paste0(c("OMP", "OPENBLAS", "NUMBA", "PEER"), "_NUM_THREADS=", threads)
  output <- system2(".work/venv/bin/python", arguments, stdout = TRUE, env = limits)
  stopifnot(is.null(attr(output, "status")))
  list(value = output[-1], seconds = as.numeric(output[[1]]))
}

close_to <- function(a, b, tol = 1e-7) isTRUE(all(Mod(a - b) <= tol * Mod(b)))

# gendet beside a peer. `target` is the least speed-up wanted: 1 / 3 for "at most 3 times as long".
race <- function(work, ours, peer, theirs, agree, target = NA) {
  speed_up <- theirs$seconds / ours$seconds
  add_row(
    work, show_seconds(ours$seconds), paste(peer, show_seconds(theirs$seconds)),
    show_number(speed_up, 2), if (!is.na(target)) paste(">=", show_number(target)),
    speed_up >= target, agree
  )
}

# A figure with no peer, such as a time or an amount of memory, and the most that it should be.
figure <- function(work, value, unit, agree = TRUE, at_most = NA) {
  shown <- function(x) if (unit == "s") show_seconds(x) else paste(show_number(x), unit)
  target <- if (!is.na(at_most)) paste("<=", shown(at_most))
  add_row(work, shown(value), "", "", target, value <= at_most, agree)
}

# The megabytes by which `work(input)` raises the peak memory of a fresh R. Linux only.
added_megabytes <- function(work, prepare = function() NULL) {
  callr::r(args = list(work, prepare), function(work, prepare) {
    library(gendet)
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
    }
    input <- prepare()
    gc()
    writeLines("5", "/proc/self/clear_refs")
    before <- status("VmRSS")
    work(input)
    status("VmHWM") - before
  })
}

add_row <- function(work, ours, theirs, speed_up, target, met, agree) {
  verdict <- if (is.na(met)) "" else if (met) "met" else "missed"
  if (!isTRUE(agree)) verdict <- "ANSWERS DIFFER"
  results$disagreements <- sum(results$disagreements, !isTRUE(agree))
  table_row(
    work = work, gendet = ours, peer = theirs, `speed-up` = speed_up,
    .verdict = trimws(paste(target, verdict))
  )
}

# Other names than the last row's begin a new table. A verdict goes only to the console.
table_row <- function(..., .verdict = "") {
  cells <- c(...)
  line <- function(cells) paste("|", paste(cells, collapse = " | "), "|")
  if (!identical(names(cells), results$columns)) {
    results$columns <- names(cells)
    emit(c("", line(names(cells)), line(rep("---", length(cells)))))
  }
  emit(line(cells), .verdict)
}

emit <- function(lines, verdict = "") {
  writeLines(trimws(paste(lines, verdict)))
  results$lines <- c(results$lines, lines)
}

show_number <- function(x, digits = 3) format(signif(x, digits), big.mark = ",", scientific = FALSE)

show_seconds <- function(seconds) {
  unit <- 1 + (seconds < 1) + (seconds < 1e-3)
  paste(show_number(seconds * 1000^(unit - 1)), c("s", "ms", "us")[[unit]])
}
