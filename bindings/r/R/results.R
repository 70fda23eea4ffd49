# What follows from runs: states, forecasts, backtests and comparisons.

jv_states <- function(x, ...) {
  flags <- list(...)
  lines <- if (inherits(x, "jumpvol_run") || (is_string(x) && dir.exists(x))) {
    run_command("filter", "csv", flags, one_run(x))
  } else {
    check_data_given(x)
    run_command("filter", "csv", flags, data = x)
  }
  read_table(lines)
}

predict.jumpvol_run <- function(object, ...) {
  read_table(run_command("forecast", "csv", list(...), one_run(object)))
}

jv_backtest <- function(...) {
  table_of_runs("backtest", split_runs(list(...), substitute(list(...))))
}

jv_compare <- function(...) {
  table_of_runs("compare", split_runs(list(...), substitute(list(...))))
}

# The table and the verdict are printed in different formats, so the command runs for each.
table_of_runs <- function(command, given) {
  table <- read_table(run_command(command, "csv", given$flags, given$runs))
  given$flags[["out"]] <- NULL
  details <- read_json(run_command(command, "json", given$flags, given$runs, quiet = TRUE))
  with_details(with_run_names(table, given$runs), with_run_names(details, given$runs))
}

with_run_names <- function(value, runs, key = "") {
  if (is.list(value)) {
    value[] <- Map(with_run_names, value, list(runs), names_or_blank(value))
  } else if (is.character(value) && key %in% c("verdict", "warnings")) {
    value <- name_runs(value, runs)
  } else if (is.character(value) && key %in% c("name", "run", "against", "winner", "reference")) {
    position <- match(value, runs)
    value[!is.na(position)] <- names(runs)[position[!is.na(position)]]
  }
  value
}

# Splits the arguments of `call` into `runs` and `flags`. A run is named after
# its argument, or else its variable, or else its folder or model.
split_runs <- function(arguments, call) {
  expressions <- as.list(call)[-1]
  names <- names_or_blank(arguments)
  is_run <- !nzchar(names) | vapply(arguments, inherits, logical(1), "jumpvol_run")
  runs <- list()
  for (i in which(is_run)) {
    run <- arguments[[i]]
    if (is.list(run) && !is.object(run)) {
      runs <- c(runs, run)
      next
    }
    if (!nzchar(names[i]) && is.symbol(expressions[[i]]) && !is.character(run)) {
      names[i] <- as.character(expressions[[i]])
    }
    runs <- c(runs, if (is.character(run)) as.list(run) else stats::setNames(list(run), names[i]))
  }
  if (length(runs) == 0) {
    stop_input("give at least one run, or the path of its folder without an argument's name")
  }
  folders <- vapply(runs, run_folder, character(1))
  usual <- vapply(runs, function(run) if (is.character(run)) run else run$details$model, character(1))
  labels <- ifelse(nzchar(names_or_blank(runs)), names_or_blank(runs), usual)
  baselines <- c("ewma", "garch", "gjr-t")
  names(folders) <- make.unique(c(baselines, labels))[-seq_along(baselines)]
  list(runs = folders, flags = arguments[!is_run])
}
