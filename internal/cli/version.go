package cli

import (
	"context"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version and the vector instructions in use", Args: takes(0, 0, "no arguments"),
		RunE: a.action(func(context.Context, []string) error {
			v := runstore.CurrentVersions()
			if a.json {
				return printJSON(a, v)
			}
			_, err := fmt.Fprintf(a.stdout, "bayes %s (%s, %s/%s, %s kernels)\n", v.Bayes, v.Go, runtime.GOOS, runtime.GOARCH, v.Instructions)
			return err
		}),
	}
}
