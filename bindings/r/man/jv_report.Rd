\name{jv_report}
\alias{jv_report}
\title{Write the Report}
\description{
  Writes one HTML page about one run or several, which needs no network.
  A run also shows its report when it is the value of a cell in Jupyter, or of a chunk that \pkg{knitr} turns into HTML. \code{print(run)} gives the table there.
}
\usage{
jv_report(..., file = NULL)
}
\arguments{
  \item{...}{runs, paths of their folders or a list of either, and then flags of the command: see \link{jumpvol}.}
  \item{file}{where to write the page. By default it is \file{report.html} in the folder \code{out}, or else in that of the first run.}
}
\value{The path of the page, invisibly.}
\examples{
if (interactive()) {
  run <- jv_sample("builtin:djia", model = "svyj", from = 1985, to = 1989)
  utils::browseURL(jv_report(run))
}
}
