// Command bayes does Bayesian inference on stochastic-volatility models with jumps.
package main

import "github.com/jumpvol/jumpvol/command"

func main() { command.Main() }
