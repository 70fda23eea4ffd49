# Charts of a run, in base graphics.

line_colour <- "#1F5FA8"
band_colour <- "#C9DAEE"

plot.jumpvol_run <- function(x, what = c("volatility", "parameters"), ...) {
  what <- match.arg(what)
  old <- graphics::par(c("mfrow", "mar", "las", "cex"))
  on.exit(graphics::par(old))
  graphics::par(mar = c(2.5, 4, 2.5, 1), las = 1)
  table <- if (what == "volatility") {
    plot_states(jv_states(x, ...))
  } else if (is_learnt(x)) {
    plot_track(jv_track(x), names(x$details$parameters))
  } else {
    plot_draws(jv_draws(x), names(x$details$parameters))
  }
  invisible(table)
}

plot_states <- function(states) {
  has_jumps <- any(states$jump_probability > 0, na.rm = TRUE)
  graphics::par(mfrow = c(2 + has_jumps, 1))
  plot(states$date, 100 * states$log_return, type = "h", col = "grey30", xlab = "", ylab = "", main = "Log return, %")
  plot_band(states, "volatility", "Annual volatility, %: median and 95% band", scale = 100)
  if (has_jumps) {
    plot(
      states$date, states$jump_probability,
      type = "h", col = line_colour, ylim = c(0, 1), xlab = "", ylab = "", main = "Probability of a jump"
    )
  }
  states
}

plot_track <- function(track, parameters) {
  panel_grid(length(parameters))
  for (name in parameters) {
    plot_band(track, name, name)
  }
  track
}

plot_draws <- function(draws, parameters) {
  panel_grid(length(parameters))
  for (name in parameters) {
    graphics::hist(draws[[name]], breaks = 30, freq = FALSE, col = band_colour, border = line_colour, xlab = "", ylab = "", main = name)
  }
  draws
}

panel_grid <- function(panels) {
  rows <- ceiling(sqrt(panels))
  graphics::par(mfrow = c(rows, ceiling(panels / rows)))
}

plot_band <- function(table, name, title, scale = 1) {
  lower <- scale * table[[paste0(name, "_q025")]]
  median <- scale * table[[paste0(name, "_q50")]]
  upper <- scale * table[[paste0(name, "_q975")]]
  # The first days show little but the prior, whose width would flatten the rest.
  later <- seq_along(median) > length(median) / 10
  limits <- range(lower[later], upper[later], median, finite = TRUE)
  plot(table$date, median, type = "n", ylim = limits, xlab = "", ylab = "", main = title)
  graphics::polygon(c(table$date, rev(table$date)), c(lower, rev(upper)), col = band_colour, border = NA)
  graphics::lines(table$date, median, col = line_colour)
  graphics::box()
}
