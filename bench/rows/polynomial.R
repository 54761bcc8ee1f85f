# Each system gets a matrix in x and y, and prints the seconds that its determinant took, and that
# determinant's value at `point`.
point <- list(x = 3, y = -7)

time_giac <- function(x) {
  rows <- toString(sprintf("[%s]", apply(x, 1, toString)))
  script <- tempfile()
  # Giac leaves a file in its working folder.
  withr::local_dir(tempdir())
  on.exit(unlink(script), add = TRUE)
  writeLines(c(
    "threads := 1:;", sprintf("m := [%s]:;", rows), "t := time(d := det(m))[0]:;",
    sprintf("cat(\"result \", t, \" \", normal(subst(d, [x, y], [%s])));", toString(point))
  ), script)
  output <- system2("giac", script, stdout = TRUE, stderr = FALSE)
  fields <- strsplit(gsub("[\",]", "", regmatches(output, regexpr("result [0-9].*", output))), " ")
  list(seconds = as.numeric(fields[[1]][[2]]), value = fields[[1]][[3]])
}

# Its clock counts milliseconds, so it repeats the work for half a second.
time_singular <- function(x) {
  output <- system2("Singular", "-q", stdout = TRUE, input = c(
    "ring r = 0, (x, y), dp;", sprintf("matrix m[%d][%d] =", nrow(x), ncol(x)),
    paste0(t(x), rep(c(",", ";"), c(length(x) - 1, 1))),
    "system(\"--ticks-per-sec\", 1000); poly d; int runs = 0; int started = rtimer;",
    "while (rtimer - started < 500) { d = det(m, \"SBareiss\"); runs++; }",
    "rtimer - started; runs;", sprintf("map at = r, %s; at(d); quit;", toString(point))
  ))
  list(seconds = as.numeric(output[[1]]) / 1000 / as.numeric(output[[2]]), value = output[[3]])
}

race_system <- function(work, x, peer, target = NA) {
  theirs <- list(Giac = time_giac, Singular = time_singular)[[peer]](x)
  ours <- time_r(symdet(x), threads = 1)
  value <- as.function(ours$value)
  value <- do.call(value, lapply(point[names(formals(value))], gmp::as.bigz))
  race(work, ours, peer, theirs, as.character(value) == theirs$value, target)
}

for (n in c(100, 300)) {
  x <- matrix(sample(0:99, n^2, TRUE), n)
  theirs <- time_python("polynomial_peers.py", "flint", x)
  for (threads in if (n == 300) 1:2 else 1) {
    ours <- time_r(char_poly(x), threads = threads)
    agree <- identical(as.character(coef(ours$value, exact = TRUE)), theirs$value)
    work <- sprintf("`char_poly()`, order %d, %s", n, c("1 thread", "2 threads")[[threads]])
    race(work, ours, "python-flint", theirs, agree, if (threads == 1) 1 else NA)
  }
}
added <- added_megabytes(
  function(input) char_poly(input), function() matrix(sample(0:99, 300^2, TRUE), 300)
)
figure("the same, memory added", added, "MB", at_most = 200)

x <- stats::cor(matrix(stats::rnorm(200 * 50), 200))
ours <- time_r(char_poly(x), threads = 1)
agree <- close_to(as.function(ours$value)(-1), prod(-1 - eigen(x)$values))
figure("`char_poly()` of a correlation matrix of doubles, order 50", ours$seconds, "s", agree)

# `count` polynomials with these monomials, and coefficients of one digit.
random_polynomials <- function(count, monomials) {
  term <- function(monomial) sprintf("%+d%s", sample(c(-9:-1, 1:9), count, TRUE), monomial)
  sub("^[+]", "", do.call(paste0, lapply(monomials, term)))
}

cubic <- matrix(random_polynomials(40^2, c("*x^3", "*x^2", "*x", "")), 40)
race_system("cubic entries in x, order 40", cubic, "Giac", 3)
linear <- matrix(random_polynomials(30^2, c("*x", "*y", "")), 30)
race_system("linear entries in x and y, order 30", linear, "Giac", 3)

race_system("AR(1), order 50", symbol_matrix(50, "ar1", symbol = "x"), "Singular", 1 / 3)
exchangeable <- symbol_matrix(50, "exchangeable", symbol = "x")
race_system("exchangeable, order 50", exchangeable, "Singular", 1 / 3)

shifted_rows <- function(coefficients) {
  t(vapply(0:14, function(by) c(rep("0", by), coefficients, rep("0", 14 - by)), character(30)))
}
both <- replicate(2, random_polynomials(16, c("*x", "*y", "")), simplify = FALSE)
sylvester <- do.call(rbind, lapply(both, shifted_rows))
race_system("Sylvester, order 30, coefficients linear in x and y", sylvester, "Giac")
