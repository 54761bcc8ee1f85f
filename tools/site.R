# Builds the pkgdown site in .work/site, to be read with no network, and checks its links.

site <- file.path(getwd(), ".work", "site")

# pkgdown renders only the pages at a package's root, so it gets a copy with docs/ moved there.
stage <- function() {
  folder <- tempfile()
  dir.create(file.path(folder, "pkgdown"), recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "LICENSE", "_pkgdown.yml", "man", "vignettes")
  file.copy(c(parts, Sys.glob("*.md"), Sys.glob("docs/*.md")), folder, recursive = TRUE)
  file.copy("vignettes/style.css", file.path(folder, "pkgdown", "extra.css"))
  for (page in Sys.glob(file.path(folder, "*.md"))) {
    lines <- gsub("](docs/", "](", readLines(page), fixed = TRUE)
    writeLines(gsub(".md#", ".html#", lines, fixed = TRUE), page)
  }
  folder
}

# pkgdown leaves a help page's mathematics to a script from the network.
set_mathematics <- function(file) {
  html <- paste(readLines(file, encoding = "UTF-8", warn = FALSE), collapse = "\n")
  html <- gsub("<script[^>]*mathjax[^>]*></script>", "", html, ignore.case = TRUE)
  outside_code <- r"{(?s)<pre.*?</pre>(*SKIP)(*F)|\\\(.+?\\\)|\$\$.+?\$\$}"
  found <- gregexpr(outside_code, html, perl = TRUE)
  as_mathml <- function(tex) {
    tex <- xml2::xml_text(xml2::read_html(paste0("<p>", tex, "</p>")))
    options <- "--from markdown+tex_math_single_backslash --mathml --fail-if-warnings"
    converted <- system2("pandoc", options, input = tex, stdout = TRUE)
    stopifnot(is.null(attr(converted, "status")))
    gsub("</?p>", "", paste(converted, collapse = " "))
  }
  if (basename(dirname(file)) == "reference") {
    regmatches(html, found) <- list(vapply(regmatches(html, found)[[1]], as_mathml, ""))
  }
  writeLines(html, file, useBytes = TRUE)
}

# The links and pictures of one page that lead to no file of the site, or to no place in it.
dead_links <- function(file) {
  values <- function(file, path) xml2::xml_text(xml2::xml_find_all(xml2::read_html(file), path))
  is_alive <- function(link) {
    path <- utils::URLdecode(sub("#.*", "", link))
    target <- if (nzchar(path)) file.path(dirname(file), path) else file
    place <- sub("^[^#]*#?", "", link)
    file.exists(target) && (!nzchar(place) || place %in% values(target, "//@id"))
  }
  links <- grep("^[a-z]+:", unique(values(file, "//@href | //@src")), value = TRUE, invert = TRUE)
  sprintf("%s has a dead link to %s", file, Filter(Negate(is_alive), links))
}

# Links to other packages would need the network, and are left out.
options(pkgdown.internet = FALSE)
unlink(site, recursive = TRUE)
pkgdown::build_site(
  stage(),
  override = list(destination = site), preview = FALSE, install = FALSE, new_process = FALSE
)
pages <- list.files(site, "[.]html$", recursive = TRUE, full.names = TRUE)
for (page in pages) set_mathematics(page)
dead <- unlist(lapply(pages, dead_links))
writeLines(c(dead, sprintf("%d pages, %d dead links", length(pages), length(dead))))
quit(status = as.integer(length(dead) > 0))
