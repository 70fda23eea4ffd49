# Option smiles, the market's quotes and books of options.

jv_smile <- function(run = NULL, ...) {
  runs <- if (is.null(run)) character() else one_run(run)
  details <- read_json(run_command("smile", "json", list(...), runs))
  scenarios <- details$scenarios
  tables <- lapply(seq_len(nrow(scenarios)), function(i) {
    points <- scenarios$points[[i]]
    swaps <- scenarios$variance_swaps[[i]]
    data.frame(
      scenario = scenarios$name[i], date = scenarios$date[i], points[names(points) != "extrapolated"],
      variance_swap = swaps$volatility[match(points$days, swaps$days)], extrapolated = points$extrapolated
    )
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
  positions$style[positions$style %in% ""] <- NA
  is_term <- names(positions) %in% c("type", "strike", "expiry", "days", "quantity", "multiplier")
  tables <- lapply(seq_len(nrow(scenarios)), function(i) {
    values <- scenarios$positions[[i]]
    values <- rbind(values, scenarios[i, names(values)])
    data.frame(
      scenario = scenarios$name[i], date = book$date, spot = scenarios$spot[i], positions[is_term], values, positions[!is_term],
      spot_move = NA_real_, vol_shift = NA_real_, row.names = NULL
    )
  })
  table <- do.call(rbind, tables)
  if (is.null(book[["ladder"]])) table else rbind(table, ladder_rows(table, book), make.row.names = FALSE)
}

# A book's ladder, in the columns of its `table`.
ladder_rows <- function(table, book) {
  rows <- table[rep(NA_integer_, nrow(book$ladder)), ]
  rows[names(book$ladder)] <- book$ladder
  rows$scenario <- rows$type <- "ladder"
  rows$date <- book$date
  rows$spot <- book$scenarios$spot[1] * (1 + rows$spot_move)
  rows$value <- book$scenarios$value[1] + rows$change
  rows
}
