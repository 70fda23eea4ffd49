// Command bayes does Bayesian inference on stochastic-volatility models with jumps.
package main

import (
	"os"

	"github.com/jumpvol/jumpvol/internal/cli"
)

func main() { os.Exit(cli.Main()) }
