\name{jv_states}
\alias{jv_states}
\title{Daily Volatility and Jumps}
\description{
  Runs \command{bayes filter}, which describes each day given the returns up to it, or with \code{smooth = TRUE} given all of them.
  A run's parameters are those of its last day. For what was known of them on each day, see \code{\link{jv_track}}.
}
\usage{
jv_states(x, ...)
}
\arguments{
  \item{x}{a run or the path of its folder; or data as for \code{\link{jv_sample}}, with \code{model} and \code{params}.}
  \item{...}{flags of the command, with \code{_} for \code{-}: see \link{jumpvol}.}}
\value{A data frame with a row for each day: \code{date}, \code{log_return}, the annual volatility's mean and quantiles, \code{jump_probability} and more.}
\examples{
if (nzchar(Sys.which("bayes"))) {
  head(jv_states("builtin:djia", model = "logsv", from = "1987-10", to = "1987-10",
                 params = c(mu = 1, phi = 0.9, sigma = 0.5)))
}
}
