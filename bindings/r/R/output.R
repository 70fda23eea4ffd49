# The command's CSV and JSON as R's values.

date_keys <- c("date", "after", "first", "last", "expiry", "on")

# These are text even if they look like numbers.
text_keys <- c("name", "run", "against", "scenario", "parameter")

read_table <- function(lines) {
  table <- utils::read.csv(
    text = lines, colClasses = "character", check.names = FALSE, na.strings = character(), encoding = "UTF-8"
  )
  table[] <- Map(read_column, table, names(table))
  table
}

read_column <- function(text, key) {
  if (key %in% date_keys) {
    return(read_dates(text))
  }
  is_number <- grepl(number_pattern, text) | grepl("^(|NA|NaN|nan|[-+]?[Ii]nf)$", text)
  if (all(is_number) && !key %in% text_keys) {
    return(parse_numbers(text))
  }
  text[!nzchar(text)] <- NA
  # The command puts a quote before text that a spreadsheet would take for a formula.
  sub("^'(\\s*[-=+@])", "\\1", text)
}

# The days of an undated series are numbered from 1.
read_dates <- function(text) {
  given <- text[!is.na(text) & nzchar(text)]
  if (length(given) > 0 && all(grepl("^[0-9]+$", given))) {
    return(as.integer(text))
  }
  as.Date(text, format = "%Y-%m-%d")
}

# An array of objects becomes a data frame.
read_json <- function(lines) {
  json <- with_decimal_point(jsonlite::parse_json(paste(lines, collapse = "\n"), simplifyVector = TRUE, simplifyMatrix = FALSE))
  with_r_types(json)
}

with_r_types <- function(value, key = "") {
  if (is.list(value)) {
    value[] <- Map(with_r_types, value, names_or_blank(value))
    return(value)
  }
  if (is.character(value) && key %in% date_keys) {
    return(read_dates(value))
  }
  if (is.character(value) && key %in% c("warnings", "notes")) {
    return(reword(value))
  }
  # Every number is a double, also where it happens to be whole or null.
  if (is.integer(value) || (is.logical(value) && all(is.na(value)))) {
    return(as.double(value))
  }
  value
}

parameter_table <- function(parameters) {
  rows <- lapply(parameters, function(figures) {
    as.data.frame(lapply(figures, `%||%`, NA_real_))
  })
  data.frame(parameter = names(parameters), do.call(rbind, unname(rows)))
}

with_details <- function(table, details) {
  structure(table, jumpvol_details = details)
}

jv_details <- function(x) {
  if (inherits(x, c("jumpvol_run", "jumpvol_fit"))) {
    return(x$details)
  }
  attr(x, "jumpvol_details") %||%
    stop_input("`x` must be a run, or the result of jv_fit(), jv_backtest(), jv_compare() or jv_smile()")
}
