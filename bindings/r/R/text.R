# Values as text and back, exactly, whatever the locale and the options.

# NA stays NA. A time counts as its day in its own time zone.
as_text <- function(x) {
  if (inherits(x, c("yearmon", "yearqtr"))) {
    x <- zoo::as.Date(x)
  }
  if (inherits(x, c("Date", "POSIXt"))) {
    return(format(x, "%Y-%m-%d"))
  }
  if (inherits(x, "difftime")) {
    return(number_text(as.double(x, units = "days")))
  }
  if (is.logical(x)) {
    return(ifelse(x, "true", "false"))
  }
  if (is.numeric(x) && !inherits(x, "integer64")) {
    return(number_text(as.double(x)))
  }
  utf8_text(as.character(x))
}

# In the C locale, R cannot convert text beyond ASCII, which is UTF-8 if it is valid as such.
utf8_text <- function(text) {
  if (is_c_locale()) {
    unmarked <- Encoding(text) == "unknown" & validUTF8(text)
    text[unmarked] <- iconv(text[unmarked], "UTF-8", "UTF-8")
  }
  enc2utf8(text)
}

# R would give a process its arguments in the locale's encoding. That suits a path,
# unless the locale is C, but the command takes other text as UTF-8.
as_arguments <- function(text, are_paths) {
  if (.Platform$OS.type == "unix" && (!are_paths || is_c_locale())) {
    text <- utf8_text(text)
    Encoding(text) <- "unknown"
  }
  text
}

is_c_locale <- function() {
  Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
}

# Writes the fewest digits, from 15, that read back as the same number.
number_text <- function(x) {
  text <- with_decimal_point(sprintf("%.15g", x))
  for (format in c("%.16g", "%.17g")) {
    inexact <- which(is.finite(x) & parse_numbers(text) != x)
    text[inexact] <- with_decimal_point(sprintf(format, x[inexact]))
  }
  text[is.na(x)] <- NA
  text
}

number_pattern <- "^-?(0|[1-9][0-9]*)([.][0-9]+)?([eE][-+]?[0-9]+)?$"

# as.numeric() can be off in the last bit, so numbers go through the JSON reader, which is exact.
parse_numbers <- function(text) {
  numbers <- rep(NA_real_, length(text))
  finite <- grepl(number_pattern, text)
  array <- paste0("[", paste(text[finite], collapse = ","), "]")
  numbers[finite] <- as.double(unlist(with_decimal_point(jsonlite::parse_json(array))))
  numbers[text %in% c("Inf", "+Inf", "inf")] <- Inf
  numbers[text %in% c("-Inf", "-inf")] <- -Inf
  numbers
}

# C's conversions follow LC_NUMERIC, which R leaves at "C" unless someone changes it.
with_decimal_point <- function(conversion) {
  locale <- Sys.getlocale("LC_NUMERIC")
  if (locale != "C") {
    on.exit(suppressWarnings(Sys.setlocale("LC_NUMERIC", locale)))
    suppressWarnings(Sys.setlocale("LC_NUMERIC", "C"))
  }
  conversion
}

write_utf8 <- function(lines, path) {
  writeLines(lines, path, useBytes = TRUE)
}
