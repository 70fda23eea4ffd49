# Maximum likelihood.

jv_fit <- function(data, model = NULL, ...) {
  json <- run_command("fit", "json", list(model = model, ...), data = data)
  structure(list(details = read_json(json)), class = "jumpvol_fit")
}

summary.jumpvol_fit <- function(object, ...) {
  parameter_table(object$details$parameters)
}

print.jumpvol_fit <- function(x, digits = 4, ...) {
  details <- x$details
  cat("Maximum likelihood of ", details$model, " on ", as_text(details$n), " returns\n\n", sep = "")
  print(summary(x), digits = digits, row.names = FALSE)
  cat(sprintf("\nLog-likelihood: %.2f. AIC: %.2f. BIC: %.2f.\n", details$loglik, details$aic, details$bic))
  print_warnings(details)
  invisible(x)
}
