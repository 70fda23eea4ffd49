test_that("every kind of series arrives to the last bit, with its dates", {
  skip_if_not_installed("xts")
  withr::local_options(OutDec = ",", digits = 3)
  frame <- returns()
  values <- frame$log_return
  days <- format(frame$date)
  dated <- list(
    frame = frame,
    factor = data.frame(when = factor(days), r = values),
    row_names = data.frame(r = values, row.names = days),
    named = setNames(values, days),
    zoo = zoo::zoo(values, frame$date),
    xts = xts::xts(cbind("7203" = values), frame$date),
    tokyo = xts::xts(values, as.POSIXct(days, tz = "Asia/Tokyo")),
    new_york = data.frame(time = as.POSIXct(paste(days, "23:30"), tz = "America/New_York"), r = values)
  )
  for (kind in names(dated)) {
    read <- read_by_bayes(dated[[kind]], values = "log")
    expect_identical(read$returns, values, label = kind)
    expect_identical(read$dates, days, label = kind)
  }
  for (undated in list(values, ts(values), zoo::zoo(values), matrix(values))) {
    read <- read_by_bayes(undated, values = "log")
    expect_identical(read$returns, values)
    expect_null(read$dates)
  }
  months <- zoo::zoo(values[1:3], zoo::as.yearmon(2020 + 0:2 / 12))
  expect_identical(read_by_bayes(months, values = "log")$dates, c("2020-01-01", "2020-02-01", "2020-03-01"))
})

test_that("a missing price is spanned, and a point is a decimal point", {
  skip_without_bayes()
  expect_equal(read_by_bayes(c(1.998, NA, 2, NaN, 2.004), values = "prices")$returns, diff(log(c(1.998, 2, 2.004))))
})

test_that("awkward names and cells stay text", {
  frame <- returns()
  wide <- data.frame(note = "#1 \"x\";\ny", date = frame$date, firm = c("A, Inc.", "B"), other = 1, r = frame$log_return)
  for (name in c("-r, \"net\"; $(x)", "r\u00e9sultat \u65e5", "--help")) {
    names(wide)[5] <- name
    read <- read_by_bayes(wide, column = name, values = "log", where = c(firm = "A, Inc."))
    expect_identical(read$returns, frame$log_return[c(TRUE, FALSE)])
  }
  expect_identical(read_by_bayes(wide, column = 5, values = "log")$returns, frame$log_return)
})

test_that("text beyond ASCII arrives in the C locale too", {
  frame <- setNames(returns(), c("date", "r\u00e9sultat"))
  withr::local_locale(c(LC_CTYPE = "C"))
  expect_identical(read_by_bayes(frame, column = "r\u00e9sultat", values = "log")$column, "r\u00e9sultat")
})

test_that("a path may begin with a dash and hold what a shell would expand", {
  frame <- returns()
  withr::local_dir(withr::local_tempdir())
  write_utf8(csv_lines(frame, "data"), "-a $b, c.csv")
  expect_identical(read_by_bayes("-a $b, c.csv")$returns, frame$log_return)
})

test_that("extra columns come from the data or from joined tables", {
  frame <- returns()
  extra <- data.frame(date = frame$date, monday = format(frame$date, "%u") == "1")
  fit <- function(data, ...) summary(quietly(jv_fit(data, "logsv", regressors = "monday", fix = c(phi = 0.9, sigma = 0.5), ...)))
  together <- fit(merge(frame, extra))
  expect_match(together$parameter, "monday", all = FALSE)
  expect_identical(fit(frame, with = list(extra)), together)
})

test_that("a table that would be misread is refused", {
  skip_without_bayes()
  refused <- function(data, words) expect_error(jv_fit(data, "logsv"), words, class = "jumpvol_input_error")
  refused(cbind("7203" = 101:130), "would be read as data")
  refused(cbind("$5" = 101:130), "would be read as data")
  refused(NULL, "`data` is NULL")
  refused(list(1, 2), "must be a data frame")
  refused(data.frame(close = numeric()), "empty")
  refused(data.frame(close = I(matrix(1:4, 2))), "several values")
  refused(data.frame(date = as.Date("2020-01-06") + 0:3, close = c(100, 101, Inf, 102)), "^`data`: row 3: \"Inf\"")
})

test_that("a series' frequency gives the periods in a year", {
  returns <- sin(1:30) / 20
  used <- function(data, ...) {
    jv_fit(data, "logsv", values = "log", fix = c(phi = 0.9, sigma = 0.2), ...)$details$periods_per_year
  }
  expect_equal(used(ts(returns, start = 2000, frequency = 12)), 12)
  expect_equal(used(zoo::as.zoo(ts(returns, start = 2000, frequency = 52))), 52)
  expect_equal(used(ts(returns, start = 1990)), 1)
  expect_equal(used(ts(returns)), 252)
  expect_equal(used(ts(returns, frequency = 12), periods_per_year = 4), 4)
})
