#' The k best assignments
#'
#' Ranks the ways to pair each row of a cost matrix with a different column, by
#' their totals, and gives the first `k`: the best assignment, the second best,
#' and so on. It shows how clearly the best one wins, and gives the hypotheses
#' that multiple-target tracking needs.
#'
#' Totals are compared exactly. The first result is that of [best_assignment()],
#' up to rounding, and a problem with no assignment gives the same error. It uses
#' Murty's method, in which each further assignment takes about as long as the
#' first at most. A `k` whose results are past the limits in [gendet-options] is
#' refused.
#'
#' @inheritParams best_assignment
#' @param x One problem, in any form that [best_assignment()] takes.
#' @param k The number of assignments wanted.
#' @param f `"min"` for the least totals, or `"max"` for the greatest.
#' @return A list of `k` different results like those of [best_assignment()], the
#'   best first. It is shorter if there are no more.
#' @references
#' Murty, K. G. (1968). An algorithm for ranking all the assignments in order of
#' increasing cost. *Operations Research* 16, 682-687.
#' @concept Murty's algorithm
#' @concept k-best assignment
#' @concept ranked assignment
#' @examples
#' hours <- rbind(Ada = c(paint = 4, wire = 2, plumb = 8), Ben = c(4, 3, 7), Cy = c(3, 1, NA))
#' ranked <- top_assignments(hours, 3)
#' sapply(ranked, `[[`, "value")
#' ranked[[2]]
#' @export
top_assignments <- function(x, k, f = "min", ...) {
  if (...length() > 0) refuse_dots(...)
  template <- least_total
  attr(template, "f") <- choose_operator(f, "f", c("min", "max"))
  if (missing(x)) refuse_missing("x")
  check_whole(k, "k", min = 1)
  problem <- as_problem(x)
  found <- .Call(wrap__top_assignments, costs_of(problem), list(problem), template, as.double(k))
  signal_assignments(found, list(problem))
}
