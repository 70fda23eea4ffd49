# Reads returns in percent, and prints a line for GARCH and one for GJR with t errors:
# mean, constant, rise, fall, memory, degrees of freedom, log-likelihood, next day's standard deviation.
suppressMessages(library(fGarch))
y <- scan(file("stdin"), quiet = TRUE)
show <- function(fit) {
  p <- as.list(coef(fit))
  # fGarch writes the reaction as alpha (|e| - gamma e)^2.
  gamma <- if (is.null(p$gamma1)) 0 else p$gamma1
  e <- tail(y, 1) - p$mu
  variance <- p$omega + p$alpha1 * (abs(e) - gamma * e)^2 + p$beta1 * tail(fit@sigma.t, 1)^2
  cat(sprintf("%.12g", c(p$mu, p$omega, p$alpha1 * (1 - gamma)^2, p$alpha1 * (1 + gamma)^2, p$beta1,
    if (is.null(p$shape)) Inf else p$shape, -fit@fit$llh, sqrt(variance))), "\n")
}
show(garchFit(~ garch(1, 1), y, trace = FALSE))
show(garchFit(~ aparch(1, 1), y, delta = 2, include.delta = FALSE, cond.dist = "std", trace = FALSE))
