\name{predict.jumpvol_run}
\alias{predict.jumpvol_run}
\title{Forecast Volatility and Risk}
\description{
  Runs \command{bayes forecast}. \code{days} is how far to look ahead, and \code{levels} are the confidence levels.
  For a run of \code{\link{jv_learn}}, \code{on} gives the forecast as it was known on that date.
}
\usage{
\method{predict}{jumpvol_run}(object, ...)
}
\arguments{
  \item{object}{a run.}
  \item{...}{flags of the command, with \code{_} for \code{-}: see \link{jumpvol}.}}
\value{
  A data frame with a row for each horizon: the volatility, the log return, the value at risk (such as \code{var_99}),
  the expected shortfall (\code{es_99}) and their errors of simulation. All are decimals.
}
\examples{
if (nzchar(Sys.which("bayes"))) {
  run <- jv_learn("builtin:djia", model = "logsv", from = "1987-09", to = "1987-10",
                  particles = 100)
  predict(run, days = 2, on = "1987-10-16")[c("days", "var_99", "es_99")]
}
}
