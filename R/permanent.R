#' The permanent of a matrix
#'
#' The permanent is the determinant without its minus signs: the sum, over all the ways to give
#' each row its own column, of the product of the entries chosen. It counts the perfect matchings of
#' a bipartite graph, and gives the amplitudes of photons in linear optics (boson sampling). The
#' result is within `tol` of the true value, or comes with a warning.
#'
#' A matrix that is not square has the sum over the ways to give each line of its shorter side its
#' own line of the longer. With no lines on one side, that is 1.
#'
#' @section Cost:
#' The matrix is first split into independent blocks, and entries that are in no term are dropped.
#' Each block then takes the cheapest of these ways, whatever the order of its rows and columns.
#'
#' | block | way | operations |
#' | --- | --- | --- |
#' | dense, of order *n* | Glynn's formula, on vectors and threads | \eqn{n 2^n} |
#' | lines repeated *a*, *b*, ... times | the same, or minors | \eqn{n (a + 1) (b + 1) \ldots} |
#' | *m* by *n*, with *m* the smaller | the same, or minors | \eqn{m n 2^m} |
#' | a band or grid of width *w* | expansion by minors | \eqn{n w 2^w} |
#'
#' So one more row and column doubles the time for a dense matrix, and its memory stays small.
#' Expansion by minors holds one value for each subset that it can reach. Complex entries cost
#' about three times as much as real ones. An exact result costs from one to a few times as much for
#' real integers of up to about six digits, and otherwise twice as much for each 44 bits of it. Work
#' past the limits in [gendet-options] is refused at once, with its predicted time.
#'
#' @section Accuracy:
#' `method = "auto"` estimates its rounding error as it goes. If that exceeds `tol`, it computes the
#' block again in double-double arithmetic, at about eight times the cost, and then exactly. From
#' about order 36 the estimate is too cautious for a random dense matrix, so the error is first
#' measured, by summing a sixteenth of the terms again with other roundings.
#'
#' A pass predicted to take more than ten seconds, and more than twelve times as long as those
#' before it, is not made: the best value then comes with a `gendet_warning_accuracy`. Terms that
#' cancel, as in the interference of photons, are no exception. If no digit survives, the warning
#' says that the value may be zero, and bounds its size.
#'
#' Integers never get that warning, and an answer below \eqn{2^{53}}{2^53} is exact for them. A
#' larger one is within `tol`: ask for `exact = TRUE` to have every digit.
#'
#' A double means its binary value, and text its decimal value. An `NA` entry gives `NA`, and `NaN`
#' gives `NaN`. An infinite entry gives `NaN`, and a result outside the range of doubles gives 0 or
#' an infinity, each with a `gendet_warning_range`.
#'
#' @section Long jobs:
#' Glynn's formula, floating or exact, runs as numbered blocks that merge in a fixed order. The
#' result is the same, bit for bit, on any number of threads or workers, and after any resumption.
#' An expansion by minors is bound by memory: it runs in this process, and is not saved.
#'
#' With `distribute = TRUE` the blocks go to the workers of the current [future::plan()], which need
#' the same version of gendet. Each uses one thread, unless its own `gendet.threads` option is set.
#' A lost worker's blocks are tried three times in all, and then a `gendet_error_worker` is
#' signalled. If the plan can start no more work, its workers are first restarted.
#'
#' With `checkpoint`, each finished block is saved in that folder, and the same call resumes from
#' there. A damaged block is computed again. A folder that holds another job, or other files, is a
#' `gendet_error_storage`, and is left untouched. Delete the folder when you no longer need it.
#'
#' @param x A matrix of any shape, in any form that [gendet-input] lists. An \eqn{r \times c \times
#'   k}{r x c x k} array or a list of matrices is a batch.
#' @param ... Must be empty.
#' @param exact `TRUE` for a proved result of any size, and `FALSE` for a double. `NULL` means
#'   `TRUE` for `bigz`, `bigq`, `integer64` and text.
#' @param log Whether to return the logarithm of the size, and the sign.
#' @param tol The relative error allowed.
#' @param method `"auto"` picks the algorithm and checks its accuracy. The others make one pass
#'   with no check. `"glynn"` works in doubles (and expands by minors a matrix whose sides differ by
#'   more than 16). `"minors"` is exact on integers, or when asked.
#' @param distribute Whether to use the workers of the current [future::plan()].
#' @param checkpoint `NULL`, or the path of a folder in which to save finished work.
#'
#' @return A double, or a complex number for complex `x`.
#'
#'   If exact: a [gmp::bigz] for integer entries and otherwise a [gmp::bigq], or
#'   `list(re =, im =)` of those for complex `x`.
#'
#'   With `log = TRUE`: `list(modulus =, sign =)`, in doubles.
#'
#'   A batch gives vectors in the same places, with its names where they can hold any.
#'
#' @references
#' Glynn, D. G. (2010). The permanent of a square matrix. *European Journal of Combinatorics*, 31,
#' 1887--1891.
#'
#' Carlen, E., Lieb, E. H. and Loss, M. (2006). An inequality of Hadamard type for permanents.
#' *Methods and Applications of Analysis*, 13, 1--18.
#'
#' @seealso [permanent_minors()] and [pair_probabilities()], which build on it, [mdet()] for the
#'   determinant, and [symperm()] for the permanent's formula.
#' @concept boson sampling
#' @concept perfect matchings
#' @concept Ryser
#' @concept Glynn
#' @examples
#' # The ways for 7 people each to take someone else's hat
#' permanent(1 - diag(7))
#' permanent(1 - diag(22), exact = TRUE)
#'
#' # Two photons never leave a beam splitter by different ports
#' permanent(rbind(c(1, 1), c(1, -1)) / sqrt(2))
#'
#' # Structure makes large orders quick
#' band <- abs(outer(1:500, 1:500, "-")) <= 1
#' permanent(band, exact = TRUE)
#' permanent(matrix(1, 200, 200), log = TRUE)
#'
#' # A batch
#' permanent(array(rnorm(4 * 4 * 3), c(4, 4, 3)))
#' @export
permanent <- function(x, ..., exact = NULL, log = FALSE, tol = sqrt(.Machine$double.eps),
                      method = c("auto", "glynn", "minors"), distribute = FALSE,
                      checkpoint = NULL) {
  if (...length() > 0) refuse_dots(...)
  # Finding the defaults and checking them would take longer than a small permanent does.
  plain <- !missing(x) && (!is.object(x) & is.matrix(x) & (is.numeric(x) | is.complex(x)))
  if (plain && nargs() == 1) {
    outcome <- .Call(wrap__permanent, x, NULL, FALSE, 2^-26, "auto", NULL, NULL)
    return(if (is.object(outcome)) signal_outcome(outcome) else outcome)
  }
  numbers <- as_batch(x)
  method <- choose_one(method, "method", c("auto", "glynn", "minors"))
  cluster <- NULL
  if (!missing(distribute)) {
    check_flag(distribute, "distribute")
    cluster <- if (distribute) future_cluster(environment())
    on.exit(if (!is.null(cluster)) cluster$close())
  }
  if (!is.null(checkpoint)) checkpoint <- checkpoint_folder(checkpoint)
  outcome <- .Call(wrap__permanent, numbers, exact, log, tol, method, cluster, checkpoint)
  result <- signal_outcome(outcome)
  with_batch_names(result, x)
}
