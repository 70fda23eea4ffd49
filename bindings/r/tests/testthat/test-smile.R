merton_flags <- c("smile", "--model=merton", "--params=vol=0.17,omega=1.54,alpha=-0.0435,delta=0.0712")

file_of <- function(..., envir = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = envir)
  writeLines(c(...), path)
  path
}

test_that("a smile is the command's", {
  run <- learnt()
  smile <- quietly(jv_smile(run, dates = as.Date(c("1987-10-16", "1987-10-19")), days = c(7, 14), strikes = 95, draws = 2))
  expect_table(smile, "smile", run$path, "--dates=1987-10-16,1987-10-19", "--days=7,14", "--strikes=95", "--draws=2")
  expect_s3_class(smile$date, "Date")
  expect_error(jv_book(smile), "`positions`", class = "jumpvol_input_error")
  expect_error(jv_market(smile), "`quotes`", class = "jumpvol_input_error")
})

test_that("positions and scenarios from data frames give what their files give", {
  skip_without_bayes()
  positions <- data.frame(type = c("put", "call"), strike = c(95, 102.5), days = 30, quantity = c(-5, 1))
  scenarios <- data.frame(name = c("A \"b\\c\", d/e", "Calm"), spot_move = c(-0.05, NA), intensity_scale = c(2, 0.5))
  book <- jv_book(quietly(jv_smile(model = "merton", params = merton, positions = positions, scenarios = scenarios, spot = 100)))
  positions_file <- file_of("type,strike,days,quantity", "put,95,30,-5", "call,102.5,30,1")
  scenarios_file <- file_of(
    "[[scenario]]", "name = 'A \"b\\c\", d/e'", "spot-move = -0.05", "intensity-scale = 2",
    "[[scenario]]", "name = 'Calm'", "intensity-scale = 0.5"
  )
  expect_table(book, merton_flags, "--spot=100", "--positions", positions_file, "--scenarios", scenarios_file)

  scenarios$shock <- c(NA, "large")
  expect_error(jv_smile(model = "merton", params = merton, scenarios = scenarios), "^`scenarios`: row 2", class = "jumpvol_input_error")
})

test_that("a hedge has its Greeks and its ladder", {
  skip_without_bayes()
  hedge <- data.frame(type = "underlying", quantity = 3)
  book <- jv_book(quietly(jv_smile(model = "merton", params = merton, positions = hedge, spot = 100, ladder = TRUE, days_pass = 2)))
  ladder <- book[book$type == "ladder", ]
  expect_equal(book$delta[book$type == "book"], c(3, 3))
  expect_gt(nrow(ladder), 0)
  expect_equal(ladder$change, 300 * ladder$spot_move)
  expect_table(book, merton_flags, "--spot=100", "--ladder", "--days-pass=2", "--positions", file_of("type,quantity", "underlying,3"))
})

test_that("quotes from a data frame give what their file gives", {
  skip_without_bayes()
  path <- file_of("days,strike,call,put", "30,90,10.3,0.3", "30,95,5.9,0.9", "30,100,2.4,2.4", "30,105,0.6,5.6")
  wanted <- bayes_json(merton_flags, "--quotes", path)$market$points$iv
  expect_length(wanted, 4)
  for (quotes in list(path, read.csv(path))) {
    expect_identical(jv_market(quietly(jv_smile(model = "merton", params = merton, quotes = quotes)))$iv, wanted)
  }
})
