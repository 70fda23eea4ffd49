// Package command is the whole bayes command as one function, for a program
// that adds models of its own. docs/own-models.md is the guide.
package command

import (
	"fmt"
	"os"

	"github.com/jumpvol/jumpvol/internal/cli"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// Main registers the models, runs the command line of this process, and exits.
func Main(models ...model.Family) {
	for _, family := range models {
		if err := register(family); err != nil {
			_, _ = fmt.Fprintln(os.Stderr, "bayes:", err) // A failure there has nowhere to be reported.
			os.Exit(1)
		}
	}
	os.Exit(cli.Main())
}

// register finds a fault in the default priors now, and not when they are first used.
func register(family model.Family) error {
	m, err := model.New(family, model.TradingDays)
	if err != nil {
		return err
	}
	if _, err := priors.New(m, nil, nil); err != nil {
		return fmt.Errorf("the definition of model %q: %w", m.Name(), err)
	}
	return model.Register(family)
}
