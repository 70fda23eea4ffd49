# Option smiles, the market's quotes and books of options.

jv_smile <- function(run = NULL, ...) {
  runs <- if (is.null(run)) character() else one_run(run)
  details <- read_json(run_command("smile", "json", list(...), runs))
  scenarios <- details$scenarios
  tables <- lapply(seq_len(nrow(scenarios)), function(i) {
    data.frame(scenario = scenarios$name[i], date = scenarios$date[i], scenarios$points[[i]])
  })
  with_details(do.call(rbind, tables), details)
}

jv_market <- function(smile) {
  jv_details(smile)[["market"]]$points %||% stop_input("this smile has no market: give `quotes` to jv_smile()")
}

jv_book <- function(smile) {
  book <- jv_details(smile)[["book"]] %||% stop_input("this smile has no book: give `positions` to jv_smile()")
  scenarios <- book$scenarios
  # The last row of each scenario is the sum.
  positions <- book$positions[c(seq_len(nrow(book$positions)), NA), ]
  positions$type[nrow(positions)] <- "book"
  tables <- lapply(seq_len(nrow(scenarios)), function(i) {
    values <- scenarios$positions[[i]]
    values <- rbind(values, scenarios[i, names(values)])
    data.frame(scenario = scenarios$name[i], date = book$date, spot = scenarios$spot[i], positions, values, row.names = NULL)
  })
  do.call(rbind, tables)
}
