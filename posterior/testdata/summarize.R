# For each folder given, prints the figures of a Summary for its chain files.
options(warn = -1)
suppressMessages(library(posterior))
for (folder in commandArgs(TRUE)) {
  chains <- lapply(list.files(folder, full.names = TRUE), function(f) read.csv(f, comment.char = "#")$x)
  x <- do.call(cbind, lapply(chains, as.double))
  figures <- c(
    mean(x), sd(x), quantile2(x, 0.05), median(x), quantile2(x, 0.95),
    ess_bulk(x), ess_tail(x), rhat(x), mcse_mean(x), mcse_median(x), mcse_sd(x),
    mcse_quantile(x, 0.05), mcse_quantile(x, 0.95)
  )
  cat(ifelse(is.na(figures), "NaN", sprintf("%.17g", figures)), "\n")
}
