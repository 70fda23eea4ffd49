test_that("a posterior is the command's to the last digit", {
  run <- sampled()
  expect_table(summary(run), "sample", crash, "--draws=100", "--chains=2", "--seed=3")
  expect_identical(jv_details(run)$first, as.Date("1987-08-03"))
  expect_identical(summary(quietly(jv_open(run$path))), summary(run))
  expect_output(print(run), "logsv on 84 returns from 1987-08-03 to 1987-11-30.*phi.*Not converged.*Raise\\s+`draws`")
})

test_that("posterior finds in the draws what the summary says", {
  skip_if_not_installed("posterior")
  run <- sampled()
  draws <- posterior::as_draws(run)
  expect_identical(dim(draws), c(100L, 2L, 4L))
  theirs <- posterior::summarise_draws(posterior::subset_draws(draws, summary(run)$parameter))
  for (key in c("mean", "sd", "rhat", "ess_bulk")) {
    expect_equal(as.double(theirs[[key]]), summary(run)[[key]])
  }
  expect_identical(posterior::ndraws(posterior::as_draws_df(run)), 200L)
  expect_error(posterior::as_draws(learnt()), "jv_track", class = "jumpvol_input_error")
})

test_that("a learnt run has a dated track", {
  track <- jv_track(learnt())
  expect_identical(track$date, returns()$date)
  expect_identical(track$phi_mean[84], bayes_json("learn", crash, "--particles=100")$parameters$phi$mean)
  expect_output(print(learnt()), "by ibis")
  expect_error(jv_track(sampled()), "jv_states", class = "jumpvol_input_error")
})

test_that("a fit is the command's", {
  fit <- quietly(jv_fit(returns(), "logsv"))
  expect_table(summary(fit), "fit", crash)
  expect_output(print(fit), "Log-likelihood: 207.87")
})

test_that("states and forecasts are the command's", {
  run <- learnt()
  states <- quietly(jv_states(run, smooth = TRUE, draws = 4))
  expect_table(states, "filter", run$path, "--smooth", "--draws=4")
  expect_identical(states$date, returns()$date)
  forecast <- quietly(predict(run, days = 2, on = as.Date("1987-10-16"), levels = c(0.9, 0.975), simulations = 5000))
  expect_table(forecast, "forecast", run$path, "--days=2", "--on=1987-10-16", "--levels=0.9,0.975", "--simulations=5000")
  expect_s3_class(forecast$after, "Date")
  undated <- quietly(jv_states(returns()$log_return, model = "logsv", params = c(mu = -1, phi = 0.9, sigma = 0.5)))
  expect_identical(undated$date, 1:84)
})

test_that("backtests and comparisons are the command's, under the runs' names in R", {
  daily <- learnt()
  backtest <- quietly(jv_backtest(daily, from = "1987-11-20"))
  expect_identical(backtest$name, c("daily", "ewma", "garch", "gjr-t"))
  expect_identical(jv_details(backtest)$models$name, backtest$name)
  expect_identical(backtest$log_score, bayes_json("backtest", daily$path, "--from=1987-11-20")$models$log_score)
  comparison <- quietly(jv_compare(list(batch = sampled()), daily))
  expect_setequal(comparison$run, c("batch", "daily"))
  expect_identical(jv_details(comparison)$reference, "batch")
  comparison$run <- ifelse(comparison$run == "batch", sampled()$path, daily$path)
  expect_table(comparison, "compare", sampled()$path, daily$path)
})

test_that("a run whose folder has changed or gone is refused", {
  out <- withr::local_tempfile()
  learn <- function(days, ...) quietly(jv_learn(returns()[1:days, ], out = out, resume = TRUE, no_report = TRUE, ...))
  old <- learn(30, model = "logsv", particles = 100)
  new <- learn(32)
  expect_identical(jv_track(new), jv_track(learnt())[1:32, ])
  expect_error(predict(old), "has changed", class = "jumpvol_input_error")
  unlink(out, recursive = TRUE)
  expect_error(predict(new), "is gone", class = "jumpvol_input_error")
})

test_that("a plot gives its table and leaves the device as it was", {
  withr::local_pdf(NULL)
  before <- par("mfrow", "mar")
  expect_identical(quietly(plot(sampled(), draws = 4))$date, returns()$date)
  expect_identical(plot(sampled(), "parameters"), jv_draws(sampled()))
  expect_identical(plot(learnt(), "parameters"), jv_track(learnt()))
  expect_identical(par("mfrow", "mar"), before)
})

test_that("the report goes to a file, a knitted page and a notebook", {
  skip_if_not_installed("knitr")
  skip_if_not_installed("repr")
  run <- sampled()
  fresh <- repr::repr_html(run)
  expect_match(fresh, "^<iframe [^<>\n]*&lt;svg[^<>\n]*></iframe>$", perl = TRUE)
  expect_match(fresh, "href=&quot;about:srcdoc#", fixed = TRUE)
  expect_false(file.exists(file.path(run$path, "report.html")))

  file <- withr::local_tempfile(fileext = ".html")
  quietly(jv_report(run, file = file, draws = 2))
  expect_match(readLines(file), "<svg", all = FALSE)

  writeLines("<p>stored \"page\"</p>", file.path(run$path, "report.html"))
  chunk <- c("```{r}", "run", "```")
  expect_match(knitr::knit(text = chunk, quiet = TRUE), "Posterior of logsv")
  knitr::opts_knit$set(rmarkdown.pandoc.to = "html")
  withr::defer(knitr::opts_knit$restore())
  expect_match(knitr::knit(text = chunk, quiet = TRUE), "srcdoc=\"&lt;p&gt;stored &quot;page", fixed = TRUE)
})
