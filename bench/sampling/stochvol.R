# Prints the least bulk ESS per CPU second of stochvol at its defaults.
# Argument: its sampler. Decimal returns come on standard input.
suppressMessages(library(stochvol))
input <- file("stdin")
returns <- 100 * scan(input, quiet = TRUE)
close(input)
set.seed(1)
time <- system.time(fit <- suppressMessages(get(commandArgs(TRUE))(returns, quiet = TRUE)))
ess <- apply(as.matrix(para(fit)[, sampled_parameters(fit)]), 2, posterior::ess_bulk)
cat(min(ess) / (time[["user.self"]] + time[["sys.self"]]), "\n")
