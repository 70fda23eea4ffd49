# Errors, warnings and progress as R's conditions, in R's terms.

stop_jumpvol <- function(message, class = NULL) {
  stop(errorCondition(message, class = c(class, "jumpvol_error")))
}

stop_input <- function(...) {
  stop_jumpvol(paste0(...), "jumpvol_input_error")
}

signal_warning <- function(message) {
  warning(warningCondition(message, class = "jumpvol_warning"))
}

signal_progress <- function(line) {
  condition <- simpleMessage(paste0(line, "\n"))
  class(condition) <- c("jumpvol_progress", class(condition))
  message(condition)
}

r_functions <- c(
  sample = "jv_sample", learn = "jv_learn", fit = "jv_fit", filter = "jv_states", forecast = "predict",
  backtest = "jv_backtest", smile = "jv_smile", compare = "jv_compare", report = "jv_report", summary = "jv_open"
)

# Words that are a flag's value, and not the rest of the sentence, when they follow it.
flag_words <- c(
  values = "prices|log|simple", method = "ibis|storvik|practical", sampler = "mh|pmmh|gibbs",
  filter = "dnf|cf|paper|sir|adapted|smooth", device = "auto|cpu|gpu", precision = "double|single",
  errors = "normal|t", mean = "none|constant|ar1", realized = "range", decimal = "point|comma",
  "date-order" = "dmy|mdy|ymd", charts = "svg|png", model = "(?:log|bates-)?sv[a-z0-9]*|merton"
)

# Puts the command's messages in R's terms. `tables` has the files that were
# written for arguments and `runs` the folders, each under its name in R.
# With `no_files`, the user gave no file, so any line that is named is a table's.
reword <- function(text, tables = character(), runs = character(), no_files = FALSE) {
  about_table <- rep(no_files, length(text))
  for (name in names(tables)) {
    about_table <- about_table | grepl(tables[[name]], text, fixed = TRUE)
    text <- gsub(paste0("--", name, " ", tables[[name]]), tables[[name]], text, fixed = TRUE)
    text <- gsub(tables[[name]], paste0("`", name, "`"), text, fixed = TRUE)
  }
  text[about_table] <- lines_to_rows(text[about_table])
  text <- name_runs(text, runs)
  text <- gsub("See '(bayes [a-z]+ --help)'", "The arguments are the flags that \"\\1\" lists, with _ for -", text)
  text <- gsub("start each scenario with [[scenario]], and give it", "give each scenario", text, fixed = TRUE)
  reword_flags(reword_commands(text))
}

# Replaces the folders of runs by their names, the longest first as one may begin another.
name_runs <- function(text, runs) {
  # A bare name such as "a" cannot be told from the words around it.
  runs <- runs[grepl("/", runs, fixed = TRUE)]
  for (i in order(-nchar(runs))) {
    text <- gsub(runs[[i]], names(runs)[i], text, fixed = TRUE)
  }
  text
}

# A table's file has a header, so its line 2 is row 1.
lines_to_rows <- function(text) {
  replace_matches(text, "\\blines? [0-9]+(?:(?:, | and | to )[0-9]+)*", function(mention) {
    rows <- replace_matches(mention, "[0-9]+", function(line) as.character(as.integer(line) - 1L))
    sub("^row 0$", "the header", sub("^line", "row", rows))
  })
}

reword_commands <- function(text) {
  command <- paste0("(?:", paste(names(r_functions), collapse = "|"), ")\\b")
  replace_matches(text, paste0("\\bbayes ", command, "(?: or ", command, ")*"), function(mention) {
    commands <- strsplit(sub("^bayes ", "", mention), " or ", fixed = TRUE)[[1]]
    paste0(r_functions[commands], "()", collapse = " or ")
  })
}

reword_flags <- function(text) {
  text <- gsub("\"(--[a-z-]+)\" flag", "\\1", text)
  text <- gsub("unknown flag:", "unknown argument:", text, fixed = TRUE)
  with_word <- paste0("--", names(flag_words), " (?:", flag_words, ")\\b", collapse = "|")
  with_number <- "--[A-Za-z][A-Za-z0-9-]*(?: -?[0-9]+(?:\\.[0-9]+)?(?![0-9%-]|,[0-9-]))?"
  replace_matches(text, paste0("(?<![^ (\\[])(?:", with_word, "|", with_number, ")"), function(mention) {
    parts <- strsplit(sub("^--", "", mention), " ", fixed = TRUE)[[1]]
    name <- gsub("-", "_", parts[1], fixed = TRUE)
    if (length(parts) == 1) {
      return(paste0("`", name, "`"))
    }
    quote <- if (parts[1] %in% names(flag_words)) "\"" else ""
    paste0("`", name, " = ", quote, parts[2], quote, "`")
  })
}

# Replaces each match by a function of it. Text in double quotes is the user's, and stays.
replace_matches <- function(text, pattern, replacement) {
  quoted <- "\"(?:[^\"\\\\]|\\\\.)*\"(*SKIP)(*FAIL)"
  matches <- gregexpr(paste0(quoted, "|", pattern), text, perl = TRUE)
  regmatches(text, matches) <- lapply(regmatches(text, matches), function(found) {
    vapply(found, replacement, character(1))
  })
  text
}
