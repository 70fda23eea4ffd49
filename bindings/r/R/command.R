# Finding and running the bayes command.

jv_command <- function() {
  chosen <- getOption("jumpvol.bayes")
  if (!is.null(chosen) && !is_string(chosen)) {
    stop_input("the option jumpvol.bayes must be one path")
  }
  path <- unname(Sys.which(path.expand(chosen %||% "bayes")))
  if (nzchar(path)) {
    return(path)
  }
  cause <- if (is.null(chosen)) {
    "the bayes command is not on the PATH."
  } else {
    paste0("the option jumpvol.bayes names ", chosen, ", which is not a program.")
  }
  stop_jumpvol(
    paste0(
      cause, "\n",
      "To get it, unpack a release archive of jumpvol, or with Go run\n",
      "    go install github.com/jumpvol/jumpvol/cmd/bayes@latest\n",
      "Then put it on the PATH, or set options(jumpvol.bayes = \"/path/to/bayes\")."
    ),
    "jumpvol_not_found"
  )
}

# Runs a command, and returns what it printed in `format`, "json" or "csv".
#
# `runs` are folders, and their names are what messages call them. `data` is a
# path or a table. A quiet call signals neither progress nor warnings.
run_command <- function(command, format, flags = list(), runs = character(), data = NULL, quiet = FALSE) {
  scratch <- tempfile("jumpvol-input-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))

  check_flag_names(flags)
  inputs <- write_inputs(data, flags, scratch)
  paths <- as_arguments(c(inputs$source, unname(runs)), are_paths = TRUE)
  arguments <- c(command, paste0("--", format), flag_arguments(inputs$flags), "--", paths)
  no_files <- !is.null(inputs$stdin) && is.null(flags[["with"]])
  in_r_terms <- function(text) reword(text, inputs$labels, runs, no_files)

  output <- file.path(scratch, "output")
  process <- processx::process$new(
    jv_command(), arguments,
    stdin = inputs$stdin, stdout = output, stderr = "|", encoding = "UTF-8"
  )
  on.exit(stop_process(process), add = TRUE, after = FALSE)

  lines <- withCallingHandlers(
    follow_process(process, function(line) if (!quiet) signal_progress(in_r_terms(line))),
    interrupt = function(condition) {
      stop_process(process)
      if (command %in% c("sample", "learn")) {
        signal_progress(resume_advice(flags[["out"]]))
      }
    }
  )
  if (!quiet) {
    for (line in lines$warnings) signal_warning(in_r_terms(line))
  }
  status <- process$get_exit_status()
  if (status != 0) {
    stop_command(status, in_r_terms(lines$error), lines$last)
  }
  readLines(output, encoding = "UTF-8", warn = FALSE)
}

# Reads standard error until the process ends. Notes and progress go to `show`
# as they come. Warnings wait, since a handler of one may end the call.
follow_process <- function(process, show) {
  lines <- list(warnings = character(), error = character(), last = character())
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in process$read_error_lines()) {
      if (length(lines$error) > 0) {
        lines$error <- c(lines$error, line)
      } else if (startsWith(line, "bayes: ")) {
        lines$error <- sub("^bayes: ", "", line)
      } else if (startsWith(line, "warning: ")) {
        lines$warnings <- c(lines$warnings, sub("^warning: ", "", line))
      } else {
        lines$last <- line
        show(line)
      }
    }
  }
  process$wait()
  lines
}

# Asks a process to stop, which lets it finish its checkpoint and free its lock.
stop_process <- function(process, patience_ms = 10000) {
  if (process$is_alive()) {
    on.exit(process$kill())
    process$interrupt()
    process$wait(patience_ms)
  }
}

resume_advice <- function(out) {
  paste0(
    "Interrupted. The same call with out = ", encodeString(out, quote = "\""),
    " and resume = TRUE goes on from the last checkpoint."
  )
}

stop_command <- function(status, error, last_line) {
  if (length(error) == 0) {
    error <- c(paste0("the bayes command ended with status ", status), last_line)
  }
  exit_usage <- 2
  stop_jumpvol(paste(error, collapse = "\n"), if (status == exit_usage) "jumpvol_input_error")
}
