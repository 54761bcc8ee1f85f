#' @aliases gendet-package NULL
#' @keywords internal
#' @useDynLib gendet, .registration = TRUE
#' @importFrom gmp as.bigq as.bigz
#' @importFrom rlang caller_env
"_PACKAGE"
