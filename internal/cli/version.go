package cli

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// released is set by the linker in a release archive.
var released string

func version() string {
	if released != "" {
		return released
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versions() runstore.Versions {
	return runstore.Versions{Bayes: version(), Go: runtime.Version(), Instructions: dnfcore.Instructions()}
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version and the vector instructions in use", Args: takes(0, 0, "no arguments"),
		RunE: a.action(func(context.Context, []string) error {
			v := versions()
			if a.json {
				return printJSON(a, v)
			}
			_, err := fmt.Fprintf(a.stdout, "bayes %s (%s, %s/%s, %s kernels)\n", v.Bayes, v.Go, runtime.GOOS, runtime.GOARCH, v.Instructions)
			return err
		}),
	}
}
