# R's arguments as the command's flags.

# These take NAME=VALUE, so the names of a vector count. Elsewhere they do not,
# since a number from quantile() or coef() has a name too.
assignment_flags <- c("fix", "params", "prior", "where", "regressors", "variance_regressors")

# These are given once for each value, so a comma in a value separates nothing.
repeated_flags <- c(assignment_flags, "with")

path_flags <- c("out", "with", "future", "quotes", "positions", "scenarios", "save_scenarios")

check_flag_names <- function(flags) {
  names <- names_or_blank(flags)
  if (!all(nzchar(names))) {
    stop_input("an argument has no name: name each, as in seed = 1")
  }
  if (anyDuplicated(names)) {
    stop_input("`", names[anyDuplicated(names)], "` is given twice: keep one")
  }
  for (name in names) {
    if (name %in% c("json", "csv", "help") || !grepl("^[A-Za-z][A-Za-z0-9_]*$", name)) {
      stop_input("unknown argument: `", name, "`. Arguments are the command's flags, with _ for -")
    }
  }
}

# Each flag is one argument, --name=value, so a value may begin with a dash.
flag_arguments <- function(flags) {
  flags <- Filter(Negate(is.null), flags)
  arguments <- lapply(names(flags), function(name) {
    text <- paste0("--", gsub("_", "-", name, fixed = TRUE), "=", flag_values(name, flags[[name]]))
    as_arguments(text, are_paths = name %in% path_flags)
  })
  as.character(unlist(arguments))
}

flag_values <- function(name, value) {
  if (inherits(value, "POSIXlt")) {
    value <- as.POSIXct(value)
  }
  items <- if (is.list(value)) value else list(value)
  if (is.data.frame(value) || !all(vapply(items, is.atomic, logical(1)))) {
    stop_input("`", name, "` cannot be a ", class(value)[1], ": give text, numbers, dates, TRUE or FALSE")
  }
  text <- unlist(lapply(items, as_text), use.names = FALSE)
  if (length(text) == 0 || anyNA(text)) {
    stop_input("`", name, "` is empty or NA: give a value, or NULL for the default")
  }
  if (is.list(value) && any(lengths(value) != 1)) {
    stop_input("each item of `", name, "` must be one value")
  }
  if (name %in% path_flags) {
    text <- path.expand(text)
  }
  keys <- names_or_blank(value)
  if (any(nzchar(keys)) && (is.list(value) || name %in% assignment_flags)) {
    return(ifelse(nzchar(keys), paste0(keys, "=", text), text))
  }
  if (name %in% repeated_flags) {
    return(text)
  }
  if (length(text) > 1 && name %in% path_flags) {
    stop_input("`", name, "` must be one path")
  }
  paste(text, collapse = ",")
}

names_or_blank <- function(x) {
  names(x) %||% character(length(x))
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x) && nzchar(x)
}

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}
