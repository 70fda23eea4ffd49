package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// zeroCure annotates a flag that cannot be 0, which the library would take for its default.
const zeroCure = "zero-cure"

// notZero refuses 0 for a flag, with the cure.
func notZero(command *cobra.Command, flag, cure string) {
	_ = command.Flags().SetAnnotation(flag, zeroCure, []string{cure}) // It fails only for a flag that is missing.
}

// notZeroCount refuses 0 for a flag that counts something up to a limit.
func notZeroCount(command *cobra.Command, flag string, most int) {
	notZero(command, flag, fmt.Sprintf("choose between 1 and %d", most))
}

func refuseZeros(command *cobra.Command) (err error) {
	command.Flags().Visit(func(flag *pflag.Flag) {
		value, parseErr := strconv.ParseFloat(flag.Value.String(), 64)
		if cure := flag.Annotations[zeroCure]; cure != nil && parseErr == nil && value == 0 {
			err = badInput(fmt.Errorf("--%s is 0: %s", flag.Name, cure[0]))
		}
	})
	return err
}

// ifGiven is a flag's value, or zero if it was left out. The library warns only of what was asked for.
func ifGiven(command *cobra.Command, flag string, value int) int {
	if command.Flags().Changed(flag) {
		return value
	}
	return 0
}
