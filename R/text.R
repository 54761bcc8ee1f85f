# Text and paths on their way to Rust, in any locale.

# Batch jobs often run in the C locale, which gives no meaning to bytes past ASCII. R then spells
# them as "<c3><a9>", though in files and scripts they are nearly always UTF-8.
in_c_locale <- function() Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")

as_utf8 <- function(text) {
  if (length(text) > 0 && in_c_locale()) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

# The form that the system and R's own names have.
as_native <- function(text) {
  if (length(text) == 0 || !in_c_locale()) {
    return(enc2native(text))
  }
  marked <- Encoding(text) != "unknown"
  text[marked] <- enc2utf8(text[marked])
  Encoding(text) <- "unknown"
  text
}

native_path <- function(path) path.expand(as_native(path))

# Version 0.1.0 spelt this path in UTF-8 in every locale. A folder that it made is still resumed.
checkpoint_folder <- function(path, call = caller_env()) {
  check_string(path, "checkpoint", call)
  folder <- native_path(path)
  earlier <- enc2utf8(folder)
  Encoding(earlier) <- "unknown"
  if (!dir.exists(folder) && dir.exists(earlier)) earlier else folder
}
