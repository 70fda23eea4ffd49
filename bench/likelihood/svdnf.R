# Prints the CPU seconds of one likelihood by SVDNF.
# Arguments: its name for the model, repeats, parameters. Returns come on standard input.
suppressMessages(library(SVDNF))
arguments <- commandArgs(TRUE)
values <- as.numeric(arguments[-(1:2)])
names(values) <- c("mu", "kappa", "theta", "sigma", "rho", "omega", "alpha", "delta", "nu", "rho_z")[seq_along(values)]
dynamics <- do.call(dynamicsSVM, c(list(model = arguments[1], h = 1 / 252), as.list(values)))
input <- file("stdin")
returns <- scan(input, quiet = TRUE)
close(input)
invisible(DNF(dynamics, returns[1:20], N = 50, K = 20, R = 2))
repeats <- as.integer(arguments[2])
time <- system.time(for (i in seq_len(repeats)) DNF(dynamics, returns, N = 50, K = 20, R = 2))
cat((time[["user.self"]] + time[["sys.self"]]) / repeats, "\n")
