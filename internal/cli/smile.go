package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/model"
)

func (a *app) smileCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "smile RUN | --model M --params …", Short: "Price option smiles, on dates or under what-ifs",
		Args: takes(0, 1, "one RUN (a folder that --out wrote), or --model and --params"),
		Example: "  bayes smile crash --dates 1987-10-09,1987-10-19 --total-vol 0.17\n" +
			"  bayes smile crash --shock -0.1 --positions book.csv --spot 2246 --out scenarios.html\n" +
			"  bayes smile --model merton --params vol=0.17,omega=1.54,alpha=-0.0435,delta=0.0712",
	}
	var f modelFlags
	var params []string
	var scenarios scenarioFlags
	var out string
	choiceFlag(command, &f.name, "model", "", "the model", append(model.Names(), "merton")...)
	f.registerPeriods(command)
	f.registerTerms(command)
	paramsFlag(command, &params)
	scenarios.register(command, "the last", limits.SmileDraws)
	command.Flags().StringVar(&out, "out", "", "also write the scenario report to this FILE.html")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if out != "" && !ownfile.IsPageName(out) {
			return badInput(fmt.Errorf("--out is %q, but smile writes one page: name a file that ends in .html", out))
		}
		if err := ownfile.Page.Check(out); err != nil {
			return err
		}
		o, err := a.smileOptions(&scenarios)
		if err != nil {
			return err
		}
		o.Options = a.options()
		smiles, err := a.smiles(ctx, arguments, f, params, o)
		if err != nil {
			return err
		}
		if err := errors.Join(writePage(out, smiles), scenarios.saveIfAsked(o)); err != nil {
			return err
		}
		return show(a, smiles, nil)
	})
	return command
}

func (a *app) smiles(ctx context.Context, arguments []string, f modelFlags, params []string, o jumpvol.SmileOptions) (*jumpvol.Smiles, error) {
	if len(arguments) == 0 {
		m, err := f.with("--params", params)
		if err != nil {
			return nil, err
		}
		return jumpvol.GivenSmile(ctx, m, o)
	}
	if f.name != "" || params != nil || f.hasTerms() {
		return nil, badInput(errors.New("a RUN brings its own model and parameters: leave those flags out, or leave the RUN out"))
	}
	run, err := a.openRun(ctx, arguments[0], f)
	if err != nil {
		return nil, err
	}
	return run.Smile(ctx, o)
}

// writePage writes the scenario report, if a path is given.
func writePage(path string, smiles *jumpvol.Smiles) error {
	if path == "" {
		return nil
	}
	return ownfile.Page.Write(path, smiles.WriteHTML)
}
