\name{jumpvol}
\alias{jumpvol}
\alias{jumpvol-package}
\alias{jv_command}
\title{Bayesian Stochastic Volatility with Jumps}
\description{
  Each function of this package runs the \command{bayes} command and reads its result. Start with \code{\link{jv_sample}}.

  \code{jv_command} finds the command: the option \code{jumpvol.bayes} if it is set, or else \command{bayes} on the \env{PATH}.
  To get it, unpack a release archive of jumpvol, or run \command{go install github.com/jumpvol/jumpvol/cmd/bayes@latest}.
}
\usage{
jv_command()
}
\value{The path of the command.}
\section{Flags}{
  Arguments are the command's flags, with \code{_} for \code{-}. \command{bayes sample --help} and the like list them.
  \tabular{ll}{
    \strong{in R} \tab \strong{flag} \cr
    \code{max_draws = 5000} \tab \samp{--max-draws 5000} \cr
    \code{smooth = TRUE} \tab \samp{--smooth} \cr
    \code{days = c(14, 91)} \tab \samp{--days 14,91} \cr
    \code{fix = c(mu = 0, rho = -0.7)} \tab \samp{--fix mu=0,rho=-0.7} \cr
    \code{prior = c(kappa = "lognormal(1.4,1)")} \tab \samp{--prior 'kappa=lognormal(1.4,1)'}
  }
  \code{NULL} leaves the default. \code{with}, \code{future}, \code{quotes}, \code{positions} and \code{scenarios} take a
  data frame or a path, and \code{with} also a list of them.
}
\section{Data}{
  Numbers reach the command exactly, and it chooses the column as it does in a file: give \code{column} and \code{values} to decide yourself.
  Dates come from a column, from the index of a series, or from names such as \code{"1987-10-19"}.
  A time counts as its day in its own time zone. \code{NA} is a missing value. A \code{ts} is taken as undated.

  In results, dates are of class \code{Date}. The days of an undated series are numbered from 1.
}
\section{Conditions}{
  \describe{
    \item{\code{jumpvol_error}}{every error. One in the input is also a \code{jumpvol_input_error}, and a missing command a \code{jumpvol_not_found}.}
    \item{\code{jumpvol_warning}}{a warning of the command, such as that a run has not converged.}
    \item{\code{jumpvol_progress}}{a message with a note or progress. \code{\link{suppressMessages}} hides them.}
  }
}
\examples{
try(jv_command())
}
