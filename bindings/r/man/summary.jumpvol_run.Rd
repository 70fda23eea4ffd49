\name{summary.jumpvol_run}
\alias{summary.jumpvol_run}
\alias{print.jumpvol_run}
\alias{plot.jumpvol_run}
\alias{jv_draws}
\alias{jv_track}
\alias{jv_details}
\title{Read a Run}
\description{The posterior of a run as a table, as draws, day by day, or in a chart.}
\usage{
\method{summary}{jumpvol_run}(object, ...)
\method{print}{jumpvol_run}(x, digits = 3, ...)
\method{plot}{jumpvol_run}(x, what = c("volatility", "parameters"), ...)
jv_draws(run)
jv_track(run)
jv_details(x)
}
\arguments{
  \item{object, x}{a run. \code{jv_details} also takes the result of \code{\link{jv_fit}}, \code{\link{jv_backtest}}, \code{\link{jv_compare}} or \code{\link{jv_smile}}.}
  \item{run}{a run, or the path of its folder.}
  \item{digits}{significant digits to print.}
  \item{what}{\code{"volatility"} draws the returns, the volatility and any jumps. \code{"parameters"} draws a histogram of each parameter,
    or for a run of \code{jv_learn} its daily median and 95\% band.}
  \item{...}{for a plot of the volatility, arguments of \code{\link{jv_states}}. Otherwise unused.}
}
\value{
  \code{summary} gives a data frame with a row for each free parameter: \code{parameter}, \code{mean}, \code{sd}, quantiles and, from \code{jv_sample}, diagnostics.

  \code{jv_draws} gives the draws of a run of \code{jv_sample}: \code{.chain}, \code{.iteration}, the parameters and \code{lp__}.
  \code{posterior::as_draws(run)} gives them as a \code{draws_array}.

  \code{jv_track} gives a row for each day of a run of \code{jv_learn}, with what was known at its close.

  \code{jv_details} gives all that the command prints with \samp{--json} as a list, such as \code{log_evidence}, \code{checks} and \code{warnings}.

  \code{plot} invisibly gives the data frame that it drew, and \code{print} the run.
}
\examples{
if (nzchar(Sys.which("bayes"))) {
  run <- jv_learn("builtin:djia", model = "logsv", from = "1987-09", to = "1987-10",
                  particles = 100)
  print(summary(run))
  plot(run, "parameters")
  jv_details(run)$log_evidence
}
}
