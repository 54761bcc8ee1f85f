# Factored determinants and symbolic inverses, on one thread. Each peer prints its seconds, and then
# its result's exact value where unknown k is k^2 + 1. Of an inverse, that is the sum of its
# entries.
patience <- 15

unknowns_of <- function(x) all.vars(str2expression(x))
point_of <- function(x) seq_along(unknowns_of(x))^2 + 1

# NULL if it ran out of time.
read_peer <- function(output) {
  found <- regmatches(output, regexpr("result [0-9][^\"]*", output))
  fields <- unlist(strsplit(found, " "))
  if (length(fields) >= 3) list(seconds = as.numeric(fields[[2]]), value = fields[[3]])
}

time_giac <- function(x, work, total = "d") {
  script <- tempfile()
  # Giac leaves a file in the working directory.
  before <- setwd(tempdir())
  on.exit(setwd(before))
  at <- sprintf("subst(d, [%s], [%s])", toString(unknowns_of(x)), toString(point_of(x)))
  writeLines(c(
    "threads := 1:;", sprintf("m := [%s]:;", toString(sprintf("[%s]", apply(x, 1, toString)))),
    sprintf("t := time(d := %s)[0]:;", work), sprintf("d := %s:;", at),
    sprintf("cat(\"result \", t, \" \", normal(%s));", total)
  ), script)
  read_peer(suppressWarnings(
    system2("giac", script, stdout = TRUE, stderr = FALSE, timeout = patience)
  ))
}

time_pari <- function(x) {
  read_peer(system2("gp", c("-q", "-s", "1G", "--default", "nbthreads=1"), stdout = TRUE, input = c(
    sprintf("m = [%s];", paste(apply(x, 1, toString), collapse = "; ")),
    "t = vecmin(vector(5, k, my(s = getwalltime()); d = matdet(m); getwalltime() - s));",
    sprintf("print(\"result \", t, \"e-3 \", subst(d, x, %d))", point_of(x))
  )))
}

our_value <- function(result, x) {
  point <- stats::setNames(lapply(point_of(x), gmp::as.bigq), unknowns_of(x))
  as.character(sum(do.call(as.function(result), point)))
}

shifted <- outer(1:12, 1:12, sprintf, fmt = "1/(x + %d + %d)")
ours <- time_r(symdet(shifted, simplify = TRUE), threads = 1)
peers <- list(Giac = time_giac(shifted, "normal(det(m))"), PARI = time_pari(shifted))
for (peer in names(peers)) {
  agree <- our_value(ours$value, shifted) == peers[[peer]]$value
  race("entries 1/(x + i + j), order 12, cancelled", ours, peer, peers[[peer]], agree, 1)
}

structured <- list(
  "Cauchy, order 5, factored" = outer(1:5, 1:5, sprintf, fmt = "1/(x%d + y%d)"),
  "Vandermonde, order 8, factored" = outer(1:8, 0:7, sprintf, fmt = "x%d^%d"),
  "inverse of AR(1), order 20" = symbol_matrix(20, "ar1", symbol = "r"),
  "inverse of the symmetric 6 x 6" = outer(1:6, 1:6, function(i, j) {
    sprintf("a%d%d", pmin(i, j), pmax(i, j))
  })
)

# Each value is checked by exact arithmetic too, since Giac may not finish.
for (work in names(structured)) {
  x <- structured[[work]]
  point <- stats::setNames(lapply(point_of(x), gmp::as.bigq), unknowns_of(x))
  numbers <- array(vapply(x, function(it) as.character(eval(str2lang(it), point)), ""), dim(x))
  if (startsWith(work, "inverse")) {
    ours <- time_r(syminv(x), threads = 1)
    theirs <- time_giac(x, "normal(inv(m))", "sum(sum(d))")
    expected <- sum(adjugate(numbers)) / mdet(numbers)
  } else {
    ours <- time_r(symdet(x, simplify = TRUE), threads = 1)
    theirs <- time_giac(x, "factor(det(m))")
    expected <- mdet(numbers)
  }
  agree <- all(our_value(ours$value, x) == c(as.character(expected), theirs$value))
  giac <- if (is.null(theirs)) sprintf("over %d s", patience) else show_seconds(theirs$seconds)
  speed_up <- if (is.null(theirs)) "" else show_number(theirs$seconds / ours$seconds, 2)
  met <- ours$seconds <= 1
  add_row(work, show_seconds(ours$seconds), paste("Giac", giac), speed_up, "<= 1 s", met, agree)
}
