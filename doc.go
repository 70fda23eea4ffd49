// Package jumpvol does Bayesian inference on stochastic-volatility models with
// jumps. It is the workflow of the bayes command, with all of its checks.
//
//	run, err := jumpvol.Sample(ctx, jumpvol.Data{Returns: returns}, jumpvol.Model{Name: "svyj"}, jumpvol.SampleOptions{})
//
// [Sample] and [Learn] make a [Run], and [Open] reads a stored one. A run gives its
// summary, draws, states, forecast, smiles and report. [Fit] maximises the
// likelihood, [Compare] ranks runs, and [Backtest] sets them against GARCH. docs/library.md is the guide.
//
// # Options
//
// The zero value of every option gives the command's default, and the same
// result as the command. Errors and warnings name an option by its flag:
// --max-draws is MaxDraws, --fix and --params are [Model.Fixed], and so on.
//
// # Errors and warnings
//
// A posterior that fails a check of its computation is returned together with an
// error that wraps [ErrNotConverged]. A fault in the data or the options wraps
// [ErrInput].
//
// Every result has the method Warnings, and one that follows from a run has the
// run's warnings too. It prints as the command's table, and marshals to the
// command's JSON. The package itself prints nothing: see [Options].
package jumpvol
