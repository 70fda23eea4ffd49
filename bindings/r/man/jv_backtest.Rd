\name{jv_backtest}
\alias{jv_backtest}
\alias{jv_compare}
\title{Backtest and Compare Runs}
\description{
  \code{jv_backtest} scores the one-day forecasts of runs of \code{\link{jv_learn}} beside those of EWMA and GARCH.
  \code{jv_compare} ranks models by their evidence, or methods for one model by their distance from the batch posterior.
}
\usage{
jv_backtest(...)
jv_compare(...)
}
\arguments{
  \item{...}{runs, paths of their folders or a list of either, and then flags of the command: see \link{jumpvol}.}}
\value{
  A data frame: the table that the command prints with \samp{--csv}. A run is named after its argument, as in \code{jv_compare(plain = a, jumps = b)},
  or else its variable, its path or its model. \code{\link{jv_details}} has the rest, such as a backtest's \code{verdict}.
}
\examples{
if (nzchar(Sys.which("bayes"))) {
  run <- jv_learn("builtin:djia", model = "logsv", from = "1987-09", to = "1987-10",
                  particles = 100)
  jv_backtest(run, from = "1987-10-26")[c("name", "log_score")]
}
}
