# R's tables as the files that the command reads.

table_flags <- c("with", "future", "quotes", "positions", "scenarios")

# Writes `data`, and each table among the flags, into the folder `scratch`.
# The result has the command's `source` and `stdin`, the `flags` with paths in
# place of tables, and `labels`: what the command will call each table.
write_inputs <- function(data, flags, scratch) {
  inputs <- list(flags = flags, labels = character())
  if (is_string(data)) {
    inputs$source <- path.expand(data)
  } else if (!is.null(data)) {
    # By standard input, so that a stored run does not name a file that is gone.
    inputs$source <- "-"
    inputs$stdin <- file.path(scratch, "data.csv")
    inputs$labels["data"] <- "standard input"
    table <- as_table(data, "data")
    write_utf8(csv_lines(table, "data"), inputs$stdin)
    # A stored run keeps the frequency that it has.
    resumes <- (isTRUE(flags[["resume"]]) || isTRUE(flags[["rewind"]])) && file.exists(file.path(flags[["out"]] %||% "", "run.json"))
    if (!resumes) {
      inputs$flags[["periods_per_year"]] <- flags[["periods_per_year"]] %||% periods_per_year(data)
    }
    if (needs_blank_column(table) && is.numeric(flags[["column"]])) {
      inputs$flags[["column"]] <- flags[["column"]] + 1
    }
  }
  for (name in intersect(names(flags), table_flags)) {
    value <- flags[[name]]
    if (is.null(value) || is.character(value)) {
      next
    }
    several <- name == "with" && is.list(value) && !is.data.frame(value)
    items <- if (several) value else list(value)
    paths <- character(length(items))
    for (i in seq_along(items)) {
      if (is_string(items[[i]])) {
        paths[i] <- items[[i]]
        next
      }
      label <- if (several) paste0(name, "[[", i, "]]") else name
      paths[i] <- write_flag_table(items[[i]], label, file.path(scratch, paste0(name, "-", i)))
      inputs$labels[label] <- paths[i]
    }
    inputs$flags[[name]] <- paths
  }
  inputs
}

# That of a ts, or of a zoo series on a ts's time. Otherwise NULL: the command goes by any dates.
periods_per_year <- function(x) {
  if (inherits(x, "zooreg") && !is.object(zoo::index(x))) {
    x <- stats::as.ts(x)
  }
  if (!stats::is.ts(x)) {
    return(NULL)
  }
  frequency <- stats::frequency(x)
  # By convention 5 and 7 count the days of a week, and 1 says nothing unless the time is in years.
  switch(as.character(frequency),
    "1" = if (stats::tsp(x)[1] >= 1600 && stats::tsp(x)[2] < 2200) 1,
    "5" = 252,
    "7" = 365,
    frequency
  )
}

check_data_given <- function(data) {
  if (is.null(data)) {
    stop_input("`data` is NULL: give a data frame, xts, zoo, a numeric vector or a path")
  }
}

write_flag_table <- function(value, name, stem) {
  table <- as_table(value, name)
  if (name == "scenarios") {
    path <- paste0(stem, ".toml")
    write_utf8(scenario_lines(table), path)
  } else {
    path <- paste0(stem, ".csv")
    write_utf8(csv_lines(table, name), path)
  }
  path
}

# Gives a named list of columns. Dates from an index or from row names come
# last, so that every other column keeps its position.
as_table <- function(x, name) {
  dates <- NULL
  if (inherits(x, "zoo")) {
    # The methods that read an index are those of the object's own package.
    loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
    dates <- index_dates(zoo::index(x), name)
    x <- zoo::coredata(x)
  }
  if (is.data.frame(x)) {
    columns <- as.list(x)
    row_names <- rownames(x)
  } else if (is.matrix(x)) {
    columns <- lapply(seq_len(ncol(x)), function(j) x[, j])
    names(columns) <- colnames(x) %||% paste0("V", seq_len(ncol(x)))
    row_names <- rownames(x)
  } else if (is.numeric(x) && length(dim(x)) <= 1) {
    columns <- list(value = x)
    row_names <- names(x)
  } else {
    stop_input("`", name, "` must be a data frame, xts, zoo, a numeric vector or one path, not this ", class(x)[1])
  }
  if (length(columns) == 0 || NROW(columns[[1]]) == 0) {
    stop_input("`", name, "` is empty")
  }
  if (is.null(dates) && !any(vapply(columns, is_dates, logical(1))) && is_dates(row_names)) {
    dates <- row_names
  }
  c(columns, if (!is.null(dates)) list(date = dates))
}

# An index of plain numbers only orders the rows.
index_dates <- function(index, name) {
  if (inherits(index, c("yearmon", "yearqtr")) || is_dates(index)) {
    return(index)
  }
  if (!is.numeric(index)) {
    stop_input("the index of `", name, "` is ", class(index)[1], ": make it Date or POSIXct")
  }
  NULL
}

is_dates <- function(x) {
  inherits(x, c("Date", "POSIXt")) || (is.character(x) && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}", x)))
}

csv_lines <- function(table, name) {
  if (all(looks_like_number(names(table)))) {
    stop_input("the column names of `", name, "` are numbers, and would be read as data: rename them, or add dates")
  }
  cells <- Map(csv_cells, table, names(table), name)
  if (length(cells) == 1) {
    # With no comma in the file, 1.234 beside 2 could mean 1234. Beside 2.0 it cannot.
    cells[[1]] <- sub("^(-?[0-9]+)$", "\\1.0", cells[[1]])
  }
  header <- paste(csv_quote(utf8_text(names(table))), collapse = ",")
  lines <- c(header, do.call(paste, c(unname(cells), sep = ",")))
  if (needs_blank_column(table)) paste0(",", lines) else lines
}

# Such as 7203, 1e5, $5 or 12 EUR, all of which the command reads.
looks_like_number <- function(text) {
  bare <- gsub("\\b[A-Z]{3}\\b|(?<=[0-9])[eE](?=[-+0-9])", "", text, perl = TRUE)
  grepl("[0-9]", bare) & !grepl("[[:alpha:]]", bare)
}

# The command skips a line whose first cell looks like a comment, even in quotes.
needs_blank_column <- function(table) {
  first <- table[[1]]
  cells <- c(names(table)[1], if (is.character(first) || is.factor(first)) as.character(first))
  any(grepl("^\\s*(#|//)", cells))
}

csv_cells <- function(column, column_name, name) {
  if (NCOL(column) != 1 || (is.list(column) && !inherits(column, "POSIXlt"))) {
    stop_input("column \"", column_name, "\" of `", name, "` has several values in a row: split it or leave it out")
  }
  # An indicator is a number to a regression.
  text <- as_text(if (is.logical(column)) as.integer(column) else column)
  cells <- if (is.character(column) || is.factor(column)) csv_quote(text) else text
  cells[is.na(text)] <- "NA"
  cells
}

# A row stays on one line, so that a line's number tells the row.
csv_quote <- function(text) {
  paste0("\"", gsub("\"", "\"\"", gsub("[\r\n]", " ", text), fixed = TRUE), "\"")
}

# Gives TOML with a scenario for each row, on the line that CSV would give it. NA leaves a key out.
scenario_lines <- function(table) {
  keys <- toml_quote(gsub("_", "-", names(table), fixed = TRUE))
  entries <- Map(function(column, key) {
    text <- as_text(column)
    values <- if (is.numeric(column) && key != "\"name\"") tolower(text) else toml_quote(text)
    ifelse(is.na(text), "", paste0(key, " = ", values, ", "))
  }, table, keys)
  rows <- sub(", $", "", do.call(paste0, unname(entries)))
  c("scenario = [", paste0("{", rows, "},"), "]")
}

# JSON's strings are TOML's too.
toml_quote <- function(text) {
  vapply(text, function(one) as.character(jsonlite::toJSON(one, auto_unbox = TRUE)), character(1), USE.NAMES = FALSE)
}
