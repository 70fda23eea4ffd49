package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
)

func (a *app) modelsCommand() *cobra.Command {
	var flags modelFlags
	command := &cobra.Command{Use: "models [MODEL…]", Short: "List the models, their parameters and default priors", ValidArgs: model.Names()}
	flags.registerPeriods(command)
	flags.registerTerms(command)
	command.RunE = a.action(func(_ context.Context, names []string) error {
		if len(names) == 0 {
			names = model.Names()
		}
		var result struct {
			Models []modelDescription `json:"models"`
		}
		for _, name := range names {
			m, err := jumpvol.Model{Name: name, Terms: flags.terms, PeriodsPerYear: flags.periodsPerYear}.Lookup()
			if err != nil {
				return err
			}
			result.Models = append(result.Models, describe(m))
		}
		if a.json {
			return printJSON(a, result)
		}
		for _, description := range result.Models {
			if err := report.Write(a.stdout, description); err != nil {
				return err
			}
		}
		return nil
	})
	return command
}

type modelDescription struct {
	Name        string                 `json:"name"`
	Summary     string                 `json:"summary"`
	Parameters  []parameterDescription `json:"parameters"`
	Constraints []string               `json:"constraints"`
}

type parameterDescription struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
	Support string `json:"support"`
	Prior   string `json:"prior"`
}

func describe(m *model.Model) modelDescription {
	d := modelDescription{Name: m.Name(), Summary: m.Summary(), Constraints: []string{}}
	for _, p := range m.Parameters() {
		d.Parameters = append(d.Parameters, parameterDescription{p.Name, p.Meaning, p.Support(), p.Prior})
	}
	for _, c := range m.Constraints() {
		d.Constraints = append(d.Constraints, c.Rule)
	}
	return d
}

func (d modelDescription) Title() string { return d.Name + ": " + d.Summary }

func (d modelDescription) Table() report.Table {
	t := report.Table{Header: []string{"parameter", "meaning", "support", "default prior"}, TextColumns: 4}
	for _, p := range d.Parameters {
		t.Add(p.Name, p.Meaning, p.Support, p.Prior)
	}
	return t
}

func (d modelDescription) Notes() (notes []string) {
	for _, rule := range d.Constraints {
		notes = append(notes, "The support also has "+rule+".\n")
	}
	return notes
}
