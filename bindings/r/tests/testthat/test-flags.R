test_that("arguments become flags", {
  flags <- list(
    max_draws = 1e6, shock = c(-0.1, -1 / 3), smooth = TRUE, force = FALSE, model = NULL, column = "-a, b",
    from = as.Date("1987-10-19"), spot = c("50%" = 100), fix = c(mu = 0, rho = -0.7),
    prior = c("kappa=lognormal(1.4,1)", mu = "normal(0,1)"), where = list(Name = "A, Inc.", id = 100000),
    new_flag = list(a = 1)
  )
  expect_identical(flag_arguments(flags), c(
    "--max-draws=1000000", "--shock=-0.1,-0.3333333333333333", "--smooth=true", "--force=false", "--column=-a, b",
    "--from=1987-10-19", "--spot=100", "--fix=mu=0", "--fix=rho=-0.7",
    "--prior=kappa=lognormal(1.4,1)", "--prior=mu=normal(0,1)", "--where=Name=A, Inc.", "--where=id=100000",
    "--new-flag=a=1"
  ))
})

test_that("an argument that has no flag's form is refused", {
  skip_without_bayes()
  refused <- function(code, words) expect_error(code, words, class = "jumpvol_input_error")
  refused(jv_fit("builtin:djia", "logsv", 3), "no name")
  refused(jv_fit("builtin:djia", seed = 1, seed = 2), "twice")
  refused(jv_fit("builtin:djia", seed = NA), "`seed` is empty or NA")
  refused(jv_fit("builtin:djia", seed = numeric()), "`seed` is empty or NA")
  refused(jv_fit("builtin:djia", seed = mean), "`seed` cannot be a function")
  refused(jv_fit("builtin:djia", seed = 1:2), "`seed`")
  refused(jv_fit("builtin:djia", fix = list(mu = 1:2)), "one value")
  refused(jv_fit("builtin:djia", csv = TRUE), "unknown argument")
  refused(jv_sample("builtin:djia", resume = TRUE), "need `out`")
})

test_that("numbers survive as text, whatever the options", {
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)
  withr::local_seed(1)
  x <- c(rnorm(2000) * 10^runif(2000, -300, 300), 0.1, 1e5, NA, Inf)
  expect_identical(parse_numbers(number_text(x)), x)
  expect_identical(number_text(c(0.1, 1833.55, 1e5)), c("0.1", "1833.55", "100000"))
})
