# Writes djia.csv to standard output:  Rscript djia.R > djia.csv
# It needs the R package AER (Debian: r-cran-aer).
#
# DJIA8012 has a row for every weekday. This drops the days on which the New
# York Stock Exchange was closed, by its calendar and not by the closes, because
# the index also ends some trading days unchanged.
suppressMessages(library(zoo))
data("DJIA8012", package = "AER")
date <- index(DJIA8012)
close <- coredata(DJIA8012)

part <- as.POSIXlt(date)
year <- part$year + 1900
nth <- function(month, weekday, days) part$mon + 1 == month & part$wday == weekday & part$mday %in% days
falls <- function(day, shift = 0) format(date + shift, "%m-%d") == day
# A holiday on a Sunday moves to the Monday, and one on a Saturday to the Friday.
or_monday <- function(day) falls(day) | (part$wday == 1 & falls(day, -1))
observed <- function(day) or_monday(day) | (part$wday == 5 & falls(day, 1))

# Gauss's rule for Easter, with the constants for 1900 to 2099.
moon <- (19 * (year %% 19) + 24) %% 30
sunday <- (2 * (year %% 4) + 4 * (year %% 7) + 6 * moon + 5) %% 7
easter <- as.Date(paste0(year, "-03-22")) + moon + sunday - 7 * (moon >= 28 & sunday == 6)

closed <- or_monday("01-01") |      # New Year's Day, never moved into the old year
  (nth(1, 1, 15:21) & year >= 1998) | # Martin Luther King Day
  nth(2, 1, 15:21) |                # Washington's Birthday
  date == easter - 2 |              # Good Friday
  nth(5, 1, 25:31) |                # Memorial Day
  observed("07-04") |               # Independence Day
  nth(9, 1, 1:7) |                  # Labor Day
  nth(11, 4, 22:28) |               # Thanksgiving
  observed("12-25") |               # Christmas
  format(date) %in% c(
    "1980-11-04",                             # presidential election
    "1985-09-27",                             # Hurricane Gloria
    "1994-04-27", "2004-06-11", "2007-01-02", # mourning for Nixon, Reagan and Ford
    paste0("2001-09-", 11:14),                # September 11 attacks
    "2012-10-29", "2012-10-30"                # Hurricane Sandy
  )

# No price is lost: every day dropped, after the first row, repeats the one before.
stopifnot(diff(close)[closed[-1]] == 0)
writeLines(c("date,close", sprintf("%s,%.2f", format(date), close)[!closed]))
