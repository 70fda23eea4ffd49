\name{jv_sample}
\alias{jv_sample}
\alias{jv_learn}
\alias{jv_open}
\title{Make or Open a Run}
\description{
  A run is a posterior, stored in a folder. \code{jv_sample} draws from the posterior given all the returns.
  \code{jv_learn} finds the posterior on every day, from the returns up to that day. \code{jv_open} reads a stored run.
}
\usage{
jv_sample(data, model = NULL, ...)
jv_learn(data, model = NULL, ...)
jv_open(path, ...)
}
\arguments{
  \item{data}{prices or returns: a data frame, an \code{xts} or \code{zoo} series, a numeric vector or matrix, or the path of a file.
    \code{"builtin:djia"} is the Dow Jones from 1980 to 2012.}
  \item{model}{the name of the model, such as \code{"svyj"} or \code{"logsv"}. \code{bayes models} lists them.}
  \item{path}{the folder of a run, made in R or by the command.}
  \item{...}{flags of the command, with \code{_} for \code{-}: see \link{jumpvol}.}}
\details{
  \code{out} names the folder. Without it, the run is kept in a temporary one, which ends with the R session.

  An interrupt stops the command and keeps its checkpoint. The same call with that \code{out} and \code{resume = TRUE} goes on from there.
  In that way \code{jv_learn} also adds new days to a run. Give \code{with} again each time, if it is a data frame.
  An object made before its folder changed can still be printed, but whatever needs the folder refuses it.
}
\value{An object of class \code{jumpvol_run}. Its element \code{path} is the folder.}
\seealso{\code{\link{summary.jumpvol_run}}, \code{\link{predict.jumpvol_run}}, \code{\link{jv_states}}, \code{\link{jv_smile}}, \code{\link{jv_report}}}
\examples{
if (nzchar(Sys.which("bayes"))) {
  run <- jv_sample("builtin:djia", model = "logsv", from = "1987-08", to = "1987-11")
  print(run)
}
}
