# Fails if two Rust files import each other, or if two R files define one name.
#
# A folder's mod.rs holds what its files share and calls them, so it may do both with any file
# below it. Tests may import anything.

# The code of a Rust file, without comments, strings and its module of tests.
read_code <- function(file) {
  code <- paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
  code <- sub("(?s)#\\[cfg\\(test\\)\\]\nmod \\w+ \\{.*", "", code, perl = TRUE)
  gsub("(?s)//[^\n]*|'\\\\?\"'|\"([^\"\\\\]|\\\\.)*+\"", "", code, perl = TRUE)
}

matches <- function(pattern, text) regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]

# "a::{b, c::{d, e}}" is a::b, a::c::d and a::c::e.
flatten <- function(tree) {
  innermost <- "(\\w+(?:::\\w+)*)::\\{([^{}]*)\\}"
  while (grepl(innermost, tree, perl = TRUE)) {
    parts <- regmatches(tree, regexec(innermost, tree, perl = TRUE))[[1]]
    items <- paste0(parts[[2]], "::", trimws(strsplit(trimws(parts[[3]]), ",")[[1]]))
    tree <- sub(parts[[1]], paste(items, collapse = ","), tree, fixed = TRUE)
  }
  strsplit(sub("::self$", "", sub("\\s+as\\s.*", "", strsplit(tree, ",")[[1]])), "::")
}

# Each module by its path, such as "crate::run::job", with its file and the paths that it names.
read_crate <- function(root) {
  files <- list.files(root, "[.]rs$", recursive = TRUE)
  files <- files[!grepl("(^|/|_)test(s|ing)\\b", files)]
  modules <- lapply(file.path(root, files), function(file) {
    code <- read_code(file)
    trees <- c(matches("\\buse \\K[^;]+", code), matches("\\b(crate|super)(::\\w+)+", code))
    list(file = file, paths = unlist(lapply(trees, flatten), recursive = FALSE))
  })
  paths <- sub("(/mod|/lib)?[.]rs$", "", paste0("crate/", files))
  stats::setNames(modules, gsub("/", "::", paths))
}

# The module that defines what `path` names from within `module`, through any re-exports.
resolve <- function(path, module, crate, seen = character()) {
  for (step in path) {
    inner <- paste0(module, "::", step)
    if (step %in% c("crate", "super", "self")) {
      module <- switch(step, crate = "crate", super = sub("::\\w+$", "", module), self = module)
    } else if (inner %in% names(crate)) {
      module <- inner
    } else {
      imported <- Find(function(it) it[[length(it)]] == step, crate[[module]]$paths)
      if (is.null(imported) || inner %in% seen) break
      module <- resolve(imported, module, crate, c(seen, inner))
    }
  }
  module
}

mutual_imports <- function(root) {
  crate <- read_crate(root)
  imports <- lapply(stats::setNames(nm = names(crate)), function(module) {
    unique(vapply(crate[[module]]$paths, resolve, "", module, crate))
  })
  unlist(lapply(names(crate), function(a) {
    is_mutual <- function(b) a < b && !startsWith(b, paste0(a, "::")) && a %in% imports[[b]]
    others <- vapply(crate[Filter(is_mutual, imports[[a]])], `[[`, "", "file")
    sprintf("%s and %s import each other.", crate[[a]]$file, others)
  }))
}

# All of R/ shares one namespace, in which the later definition silently wins.
repeated_names <- function() {
  defined <- function(file) {
    assignments <- Filter(function(code) rlang::is_call(code, "<-"), parse(file))
    vapply(assignments, function(code) deparse1(code[[2]]), "")
  }
  names <- unlist(lapply(list.files("R", full.names = TRUE), defined))
  sprintf("R/ defines `%s` more than once.", unique(names[duplicated(names)]))
}

faults <- c(mutual_imports("src/rust/src"), mutual_imports("src/rust/core/src"), repeated_names())
writeLines(faults)
quit(status = as.integer(length(faults) > 0))
