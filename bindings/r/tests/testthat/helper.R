skip_without_bayes <- function() {
  tryCatch(jv_command(), jumpvol_not_found = function(e) skip("the bayes command is not installed"))
}

# Tiny runs do not converge, and say so.
quietly <- function(code) {
  suppressMessages(suppressWarnings(code, classes = "jumpvol_warning"))
}

# Runs the command without the package.
bayes <- function(...) {
  processx::run(jv_command(), c(...))$stdout
}

bayes_json <- function(...) {
  jsonlite::fromJSON(bayes(..., "--json"))
}

# Checks every cell against the command's CSV, and numbers to the last bit.
expect_table <- function(table, ...) {
  wanted <- read.csv(text = bayes(..., "--csv"), colClasses = "character", check.names = FALSE)
  expect_identical(names(table), names(wanted))
  for (key in names(wanted)) {
    cells <- wanted[[key]]
    if (is.numeric(table[[key]])) {
      cells <- as.double(jsonlite::fromJSON(paste0("[", toString(sub("^$", "null", cells)), "]")))
      expect_identical(table[[key]], cells, label = key)
    } else if (is.logical(table[[key]])) {
      expect_identical(tolower(table[[key]]), tolower(replace(cells, cells == "", NA)), label = key)
    } else {
      expect_identical(as.character(table[[key]]), replace(cells, cells == "", NA), label = key)
    }
  }
}

# What the command makes of `data`.
read_by_bayes <- function(data, ...) {
  quietly(jsonlite::fromJSON(run_command("data", "json", list(...), data = data)))
}

once <- function(make) {
  value <- NULL
  function() {
    skip_without_bayes()
    if (is.null(value)) value <<- quietly(make())
    value
  }
}

crash <- c("builtin:djia", "--model=logsv", "--from=1987-08", "--to=1987-11")

returns <- once(function() {
  read <- bayes_json("data", crash[-2])
  data.frame(date = as.Date(read$dates), log_return = read$returns)
})

sampled <- once(function() jv_sample(returns(), model = "logsv", draws = 100, chains = 2, seed = 3))

learnt <- once(function() jv_learn(returns(), model = "logsv", particles = 100))

merton <- c(vol = 0.17, omega = 1.54, alpha = -0.0435, delta = 0.0712)
