# The report, as a file and inside a notebook or a knitted page.

jv_report <- function(..., file = NULL) {
  given <- split_runs(list(...), substitute(list(...)))
  if (!is.null(file)) {
    check_report_file(file, given$flags)
    given$flags[["out"]] <- tempfile("jumpvol-report-")
    on.exit(unlink(given$flags[["out"]], recursive = TRUE))
  }
  written <- read_json(run_command("report", "json", given$flags, given$runs))$report
  if (!is.null(file) && !file.copy(written, file, overwrite = TRUE)) {
    stop_jumpvol(paste0("cannot write the report to ", file))
  }
  invisible(normalizePath(file %||% written, winslash = "/"))
}

check_report_file <- function(file, flags) {
  if (!is_string(file) || dir.exists(file) || !dir.exists(dirname(file))) {
    stop_input("`file` must be the path of one file, in a folder that exists")
  }
  if (!is.null(flags[["out"]]) || !is.null(flags[["charts"]])) {
    stop_input("`file` is for the page alone: to choose a folder or to get `charts`, give `out` instead")
  }
}

# The page is in a frame of its own, so that its styles and the notebook's stay apart.
report_frame <- function(run) {
  path <- file.path(run_folder(run), "report.html")
  if (!is_current_report(path)) {
    # Showing a run leaves its folder as it is.
    folder <- tempfile("jumpvol-report-")
    on.exit(unlink(folder, recursive = TRUE))
    path <- read_json(run_command("report", "json", list(out = folder), one_run(run), quiet = TRUE))$report
  }
  page <- paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = "\n")
  # In such a frame, a bare link to a section would load the page around it.
  page <- gsub("<a href=\"#", "<a href=\"about:srcdoc#", page, fixed = TRUE)
  # With no line break and no tag inside it, Markdown leaves the frame alone.
  entities <- c("&" = "&amp;", "\"" = "&quot;", "<" = "&lt;", ">" = "&gt;", "\n" = "&#10;")
  for (character in names(entities)) {
    page <- gsub(character, entities[[character]], page, fixed = TRUE)
  }
  paste0("<iframe title=\"jumpvol report\" style=\"width: 100%; height: 45em; border: 0\" srcdoc=\"", page, "\"></iframe>")
}

is_current_report <- function(path) {
  isTRUE(file.mtime(path) >= file.mtime(file.path(dirname(path), "run.json")))
}

knit_print.jumpvol_run <- function(x, ...) {
  if (knitr::is_html_output(excludes = c("markdown", "gfm", "epub")) || identical(knitr::opts_knit$get("out.format"), "html")) {
    return(knitr::asis_output(report_frame(x)))
  }
  print(x)
}

repr_html.jumpvol_run <- function(obj, ...) {
  report_frame(obj)
}
