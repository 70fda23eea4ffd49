\name{jv_fit}
\alias{jv_fit}
\alias{summary.jumpvol_fit}
\alias{print.jumpvol_fit}
\title{Maximum Likelihood}
\description{Finds the parameters with the highest likelihood, and their standard errors.}
\usage{
jv_fit(data, model = NULL, ...)
\method{summary}{jumpvol_fit}(object, ...)
\method{print}{jumpvol_fit}(x, digits = 3, ...)
}
\arguments{
  \item{data}{prices or returns: a data frame, an \code{xts} or \code{zoo} series, a numeric vector or matrix, or the path of a file.
    \code{"builtin:djia"} is the Dow Jones from 1980 to 2012.}
  \item{model}{the name of the model, such as \code{"svyj"} or \code{"logsv"}. \code{bayes models} lists them.}
  \item{object, x}{a fit.}
  \item{digits}{significant digits to print.}
  \item{...}{flags of the command, with \code{_} for \code{-}: see \link{jumpvol}.}}
\value{
  An object of class \code{jumpvol_fit}. Its \code{summary} is a data frame, in the order of the alphabet, of \code{parameter}, \code{estimate}, \code{se}, \code{se_opg} and \code{status}.
  \code{\link{jv_details}} has \code{loglik}, \code{aic} and \code{bic}.
}
\examples{
if (nzchar(Sys.which("bayes"))) {
  jv_fit("builtin:djia", model = "logsv", from = "1987-08", to = "1987-11")
}
}
