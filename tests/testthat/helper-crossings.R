# Small calls that between them take each kind of input, result and condition across.
crossings <- alist(
  mdet(matrix(c(1.5, 2, 3i, 4), 2), log = TRUE),
  mdet(matrix(c("1/2", "2", "3", "1e30"), 2)),
  mdet(list(diag(2), gmp::as.bigz(matrix(1:4, 2)))),
  adjugate(matrix(c(1, 2i, 3, 4), 2), exact = TRUE),
  pfaffian(list(outer(1:8, 1:8, "-")^3, 1i * outer(1:2, 1:2, "-")), exact = TRUE),
  simplex_volume(array(1:12, c(3, 2, 2))),
  permanent(matrix(sin(1:400), 20)),
  permanent(matrix(1:144 %% 7, 12), exact = TRUE),
  gendet(matrix(1:6, 3), "min", "+"),
  gendet(matrix(letters[1:4], 2), c, paste0),
  inner_product(diag(2), matrix(1:4, 2), "max", "*"),
  best_assignment(matrix(c(1, NA, 3, 4), 2))$col,
  best_assignment(array(1:12, c(2, 3, 2)))[[2]]$unmatched,
  top_assignments(allowed_pairs(c(1, 1), 1:2, c("1/2", "3")), 2)[[2]]$value,
  as.character(symdet(3, symmetric = TRUE)),
  as.character(symdet(matrix(c("a", "b", "1 - c", "d"), 2))),
  detguide(3)$plus,
  tryCatch(mdet(matrix("1,5")), gendet_error = class),
  tryCatch(permanent(diag(1e200, 2)), gendet_warning = class),
  tryCatch(gendet(diag(2), function(a, b) stop("mine"), "+"), error = conditionMessage)
)
