package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func choiceFlag(command *cobra.Command, value *string, name, initial, usage string, words ...string) {
	choiceFlagIn(command, command.Flags(), value, name, initial, usage, words...)
}

func choiceFlagIn(command *cobra.Command, flags *pflag.FlagSet, value *string, name, initial, usage string, words ...string) {
	*value = initial
	flags.Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	// It fails only for a flag that is missing or already has completions.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice) String() string { return *c.value }

func (c choice) Type() string { return "word" }

func (c choice) Set(text string) error {
	text = strings.ToLower(text)
	if !slices.Contains(c.words, text) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.value = text
	return nil
}
