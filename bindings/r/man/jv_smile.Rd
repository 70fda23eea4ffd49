\name{jv_smile}
\alias{jv_smile}
\alias{jv_market}
\alias{jv_book}
\title{Option Smiles, Quotes and Books}
\description{Prices European options under a run's posterior or under given parameters, in one scenario or several.}
\usage{
jv_smile(run = NULL, ...)
jv_market(smile)
jv_book(smile)
}
\arguments{
  \item{run}{a run or the path of its folder. Without one, give \code{model} and \code{params}.}
  \item{smile}{a result of \code{jv_smile}.}
  \item{...}{flags of the command, with \code{_} for \code{-}: see \link{jumpvol}.}}
\details{
  These arguments take a data frame or a path:
  \describe{
    \item{\code{quotes}}{an option chain, with columns such as \code{expiry}, \code{strike}, \code{type}, \code{bid} and \code{ask}.}
    \item{\code{positions}}{a book of options: \code{type}, \code{strike}, \code{expiry} or \code{days}, \code{quantity} and optionally \code{multiplier} and \code{style}; or \code{symbol} and \code{quantity}.}
    \item{\code{scenarios}}{a row for each scenario: \code{name}, and what-ifs such as \code{shock}, \code{spot_move} and \code{volatility}. \code{NA} leaves one out.}
  }
}
\value{
  Data frames. \code{jv_smile} has a row for each scenario, maturity and strike, with \code{put}, \code{call} and the implied volatility \code{iv}.
  \code{jv_market} has a row for each quote that was used. \code{jv_book} has a row for each scenario and position, and one of type \code{"book"} for their sum, with the Greeks. With \code{ladder = TRUE} it has rows of type \code{"ladder"} too.
  \code{\link{jv_details}} has the rest, such as \code{notes} on what the prices assume.
}
\examples{
if (nzchar(Sys.which("bayes"))) {
  smile <- jv_smile(model = "merton", spot = 100,
                    params = c(vol = 0.17, omega = 1.5, alpha = -0.04, delta = 0.07),
                    positions = data.frame(type = "put", strike = 95, days = 30, quantity = -10),
                    scenarios = data.frame(name = "Fall", spot_move = -0.1))
  jv_book(smile)
}
}
