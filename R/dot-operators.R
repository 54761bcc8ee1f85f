# The operands of the dot operator. Each is held as a list of `name`, which is NULL unless it is
# built in, and `fun`, which is NULL unless the user gave a function.

# The functions that count as each built-in operator.
operator_functions <- function() {
  list(
    "+" = c(`+`, sum), "-" = c(`-`), "*" = c(`*`, prod), "/" = c(`/`),
    min = c(min, pmin, pmin.int), max = c(max, pmax, pmax.int), gcd = NULL, lcm = NULL,
    "&" = c(`&`, `&&`, all), "|" = c(`|`, `||`, any), xor = c(xor),
    "==" = c(`==`), "!=" = c(`!=`), "<" = c(`<`), "<=" = c(`<=`), ">" = c(`>`), ">=" = c(`>=`)
  )
}

operator_names <- names(operator_functions())
arithmetic_operators <- c("+", "-", "*", "/", "min", "max", "gcd", "lcm")

# APL's "and" and "or" keep names of their own until the type of their operands is known.
apl_symbols <- c(
  "*" = "\u00d7", "/" = "\u00f7", min = "\u230a", max = "\u2308", "==" = "=", "!=" = "\u2260",
  "<=" = "\u2264", ">=" = "\u2265", and = "\u2227", or = "\u2228"
)

as_operator <- function(op, arg, call = caller_env()) {
  if (missing(op)) {
    refuse("input", sprintf("`%s` is missing.", arg), "Name an operator, as in \"+\".", call = call)
  }
  if (is.function(op)) {
    return(list(name = name_of_function(op, operator_functions()), fun = op))
  }
  if (!rlang::is_string(op)) {
    refuse_value(op, arg, "a function or the name of an operator", call)
  }
  if (op %in% operator_names) {
    return(list(name = op))
  }
  # Outside a UTF-8 locale, a typed symbol may arrive as unmarked bytes.
  if (Encoding(op) == "unknown" && validUTF8(op)) Encoding(op) <- "UTF-8"
  if (!op %in% apl_symbols) refuse_operator(op, arg, call)
  list(name = names(apl_symbols)[[match(op, apl_symbols)]])
}

name_of_function <- function(fun, known) {
  for (name in names(known)) {
    for (candidate in known[[name]]) if (identical(fun, candidate)) return(name)
  }
  NULL
}

refuse_operator <- function(op, arg, call) {
  refuse(
    "input", sprintf("`%s` must be a built-in operator or a function, not %s.", arg, describe(op)),
    if (op == "^") {
      "Old APL texts print ^ for \"and\": use \"&\" or \"lcm\". For a power, pass the function `^`."
    },
    paste("Built in:", paste(operator_names, collapse = " ")),
    paste("APL's spellings:", paste(apl_symbols, collapse = " ")),
    "Pass any other function itself, without quotes.",
    call = call
  )
}

# The name by which Rust knows an operator, given whether its operands are logical.
resolve_name <- function(name, logical) {
  switch(name, and = if (logical) "&" else "lcm", or = if (logical) "|" else "gcd", name)
}

# Both names. The operands of `f` are the results of `g`, if `g` is ever applied.
resolve_pair <- function(f, g, logical, applies_g = TRUE) {
  g <- resolve_name(g$name, logical)
  list(f = resolve_name(f$name, if (applies_g) !g %in% arithmetic_operators else logical), g = g)
}

runs_in_rust <- function(f, g, x, y = x) {
  !is.null(f$name) && !is.null(g$name) && !is_list_of_entries(x) && !is_list_of_entries(y)
}

compares_text <- function(op) isTRUE(op$name %in% c("==", "!="))

# An operator as an R function. As in Rust, built-in arithmetic never works on integers.
operator_function <- function(op, call) {
  if (is.null(op$name)) {
    return(op$fun)
  }
  if (op$name %in% c("gcd", "lcm", "and", "or")) {
    return(function(a, b) apply_in_rust(op$name, a, b, call))
  }
  fun <- if (is.null(op$fun)) operator_functions()[[op$name]][[1]] else op$fun
  if (!op$name %in% arithmetic_operators) {
    return(fun)
  }
  function(a, b) fun(if (is.integer(a) || is.logical(a)) a + 0 else a, b)
}

# R has no gcd or lcm of its own. An inner product of two single values applies just `g`.
apply_in_rust <- function(name, a, b, call) {
  logical <- is.logical(a) && is.logical(b)
  name <- resolve_name(name, logical)
  for (value in list(a, b)) {
    if (length(value) != 1 || !(holds_numbers(value) || is_gmp(value))) {
      refuse(
        "input", sprintf("`%s` takes one number at a time, not %s.", name, describe(value)),
        "Pass a function of your own for other values.",
        call = call
      )
    }
  }
  a <- as_numbers(a, call = call)
  signal_outcome(.Call(wrap__dot_product, a, as_numbers(b, call = call), logical, name, name), call)
}
