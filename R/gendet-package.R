#' gendet: determinants, permanents and their relatives
#'
#' gendet computes determinants and permanents of real, complex and exact matrices, solves
#' assignment problems, and writes determinants out as formulas. A number that it returns is right,
#' or comes with a warning that it may not be. Start with `vignette("gendet")`, or find your task
#' below.
#'
#' @section Determinants:
#' | task | function |
#' | --- | --- |
#' | a determinant, checked or exact; a test of singularity | [mdet()] |
#' | the log-determinant of a covariance or a sparse precision | [mdet()] with `log = TRUE` |
#' | count spanning trees | [mdet()] with `exact = TRUE` |
#' | minors, cofactors, an exact inverse | [minors()], [cofactors()], [adjugate()] |
#' | a cofactor expansion, step by step | [laplace()] |
#' | the Pfaffian of a skew-symmetric matrix | [pfaffian()] |
#' | the area of a triangle, the volume of a simplex | [simplex_volume()], [orientation()] |
#'
#' @section Permanents:
#' | task | function |
#' | --- | --- |
#' | count bipartite matchings; boson sampling amplitudes | [permanent()] |
#' | all the minors of a permanent, or its gradient | [permanent_minors()] |
#' | the probability of each pair in a matching | [pair_probabilities()] |
#'
#' @section Assignment, and other operations:
#' | task | function |
#' | --- | --- |
#' | pair rows with columns at least cost | [best_assignment()] |
#' | the same with few possible pairs, as within a caliper | [allowed_pairs()] |
#' | the k best assignments | [top_assignments()] |
#' | a determinant with other functions for minus and times | [gendet()] |
#' | a matrix product with other functions, such as min and plus | [inner_product()], [dot()] |
#'
#' @section Formulas:
#' | task | function |
#' | --- | --- |
#' | the determinant or permanent of symbols | [symdet()], [symperm()], [symbol_matrix()] |
#' | the same, factored and in lowest terms | [symdet()] with `simplify = TRUE` |
#' | a characteristic polynomial | [char_poly()], [coef()][coef.gendet_formula] |
#' | a symbolic inverse | [syminv()] |
#' | evaluate or check one | [as.function()][as.function.gendet_formula], [confirm_formula()] |
#' | typeset or save a formula | [toLatex()][toLatex.gendet_formula], [write_formula()] |
#' | count terms, or list them as tables | [n_terms()], [detguide()] |
#' | run a script written for SymbolicDeterminants | [anewdetguide()], [retrieve()] |
#'
#' @seealso [gendet-input] for spreadsheets, sparse matrices and exact numbers. [gendet-options]
#'   for threads and limits. [gendet-conditions] for errors and warnings. `vignette("large-jobs")`
#'   for checkpoints and clusters.
#' @aliases gendet-package NULL
#' @useDynLib gendet, .registration = TRUE
#' @importFrom gmp as.bigq as.bigz
#' @importFrom rlang caller_env
"_PACKAGE"
