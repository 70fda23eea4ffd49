# Maximum likelihood.

jv_fit <- function(data, model = NULL, ...) {
  check_data_given(data)
  json <- run_command("fit", "json", list(model = model, ...), data = data)
  structure(list(details = read_json(json)), class = "jumpvol_fit")
}

summary.jumpvol_fit <- function(object, ...) {
  parameter_table(object$details$parameters)
}

print.jumpvol_fit <- function(x, digits = 3, ...) {
  details <- x$details
  cat("Maximum likelihood of ", details$model, " on ", as_text(details$n), " returns\n\n", sep = "")
  print_parameters(summary(x), digits)
  cat(sprintf("\nLog-likelihood: %.2f. AIC: %.2f. BIC: %.2f.\n", details$loglik, details$aic, details$bic))
  print_warnings(details)
  invisible(x)
}
