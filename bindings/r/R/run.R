# Making, opening and reading runs.

jv_sample <- function(data, model = NULL, ...) {
  make_run("sample", data, list(model = model, ...))
}

jv_learn <- function(data, model = NULL, ...) {
  make_run("learn", data, list(model = model, ...))
}

make_run <- function(command, data, flags) {
  check_data_given(data)
  if (is.null(flags[["out"]])) {
    if (isTRUE(flags[["resume"]]) || isTRUE(flags[["rewind"]])) {
      stop_input("`resume` and `rewind` need `out`, the folder of the run")
    }
    flags[["out"]] <- tempfile("jumpvol-run-")
    flags[["no_report"]] <- flags[["no_report"]] %||% TRUE
  }
  if (!is_string(flags[["out"]])) {
    stop_input("`out` must be one path")
  }
  json <- run_command(command, "json", flags, data = data)
  new_run(flags[["out"]], json)
}

jv_open <- function(path, ...) {
  if (!is_string(path)) {
    stop_input("`path` must be the path of one run's folder")
  }
  json <- run_command("summary", "json", list(...), one_run(path))
  new_run(path, json)
}

new_run <- function(path, json) {
  path <- normalizePath(path, winslash = "/")
  details <- read_json(json)
  # JSON has the parameters in the order of the alphabet, and the priors in that of the model.
  position <- match(names(details$parameters), sub("=.*", "", details$priors))
  details$parameters <- details$parameters[order(position)]
  structure(list(path = path, details = details, stamp = run_stamp(path)), class = "jumpvol_run")
}

# run.json holds the hashes of the data and the draws, so it changes when they do.
run_stamp <- function(path) {
  unname(tools::md5sum(file.path(path, "run.json")))
}

# Gives the folder of a run or path. A run whose folder has moved on is refused,
# since its summary and its forecasts would be of different posteriors.
run_folder <- function(run) {
  if (is_string(run)) {
    return(path.expand(run))
  }
  if (!inherits(run, "jumpvol_run")) {
    stop_input("a run must come from jv_sample(), jv_learn() or jv_open(), or be a folder's path, not this ", class(run)[1])
  }
  stamp <- run_stamp(run$path)
  if (is.na(stamp)) {
    stop_input("the run's folder ", run$path, " is gone. A run outlives its R session only if it was made with `out`")
  }
  if (stamp != run$stamp) {
    stop_input("the run in ", run$path, " has changed since this object was made: read it again with jv_open()")
  }
  run$path
}

# Gives the folder under the name that messages use for it.
one_run <- function(run) {
  folder <- run_folder(run)
  stats::setNames(folder, folder)
}

as_run <- function(run) {
  if (is_string(run)) jv_open(run) else run
}

is_learnt <- function(run) {
  !is.null(run$details[["method"]])
}

jv_track <- function(run) {
  run <- as_run(run)
  folder <- run_folder(run)
  if (!is_learnt(run)) {
    stop_input("only a run of jv_learn() has a track. For the daily volatility of this one, use jv_states()")
  }
  read_table(readLines(file.path(folder, "track.csv")))
}

jv_draws <- function(run) {
  run <- as_run(run)
  folder <- run_folder(run)
  if (is_learnt(run)) {
    stop_input("a run of jv_learn() has no chains of draws: use jv_track() for its daily posterior, or jv_sample()")
  }
  numbers <- jsonlite::read_json(file.path(folder, "run.json"), simplifyVector = TRUE)$outcome$chains
  chains <- lapply(seq_along(numbers), function(i) {
    lines <- readLines(file.path(folder, sprintf("chain-%d.csv", numbers[i])), encoding = "UTF-8")
    draws <- read_table(lines[!startsWith(lines, "#")])
    cbind(.chain = i, .iteration = seq_len(nrow(draws)), draws[c(names(run$details$parameters), "lp__")])
  })
  do.call(rbind, chains)
}

as_draws.jumpvol_run <- function(x, ...) {
  posterior::as_draws_array(posterior::as_draws_df(jv_draws(x)))
}

summary.jumpvol_run <- function(object, ...) {
  parameter_table(object$details$parameters)
}

print.jumpvol_run <- function(x, digits = 3, ...) {
  details <- x$details
  dates <- if (inherits(details$first, "Date") && !is.na(details$first)) paste(" from", details$first, "to", details$last)
  cat("Posterior of ", details$model, " on ", as_text(details$n), " returns", dates, "\n\n", sep = "")
  table <- summary(x)
  print_parameters(table[!startsWith(names(table), "mcse_")], digits)
  cat("\n")
  if (is_learnt(x)) {
    cat("Learnt day by day, by ", details$method, ".\n", sep = "")
  } else {
    verdict <- if (isTRUE(details$converged)) "Converged" else "Not converged"
    cat(verdict, ": ", details$chains, " chains of ", as_text(details$draws), " draws by ", details$sampler, ".\n", sep = "")
  }
  if (!is.null(details[["log_evidence"]])) {
    cat(sprintf("Log evidence: %.2f.\n", details[["log_evidence"]]))
  }
  print_warnings(details)
  invisible(x)
}

# Parameters differ in scale, so each figure is rounded on its own.
print_parameters <- function(table, digits) {
  for (key in names(Filter(is.numeric, table))) {
    table[[key]] <- switch(key,
      ess_bulk = ,
      ess_tail = formatC(floor(table[[key]]), format = "f", digits = 0),
      rhat = formatC(table[[key]], format = "f", digits = 3),
      vapply(table[[key]], format, character(1), digits = digits)
    )
  }
  print(table, row.names = FALSE)
}

print_warnings <- function(details) {
  for (warning in details$warnings) {
    writeLines(strwrap(paste("Warning:", warning), exdent = 2))
  }
}
