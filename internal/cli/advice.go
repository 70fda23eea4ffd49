package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// adviseResuming says how to go on, if the command can.
func (a *app) adviseResuming(command *cobra.Command) {
	if command.Flags().Lookup("resume") != nil && command.Flags().Changed("out") {
		a.note("The same command with --resume goes on from the last checkpoint.")
	}
}

// flagMention matches a flag, with its command if the text names that.
var flagMention = regexp.MustCompile(`(bayes [a-z]+ )?--([a-z][a-z-]*[a-z])`)

// advise writes an error or a warning. A run's warnings follow it into every
// command, so if they name flags that this one lacks, it says which has them.
func (a *app) advise(message string) {
	var foreign []string
	for _, match := range flagMention.FindAllStringSubmatch(message, -1) {
		namesCommand, flag := match[1] != "", match[2]
		if !namesCommand && a.command != nil && a.command.Flags().Lookup(flag) == nil && !slices.Contains(foreign, flag) {
			foreign = append(foreign, flag)
		}
	}
	for _, flag := range foreign {
		if owners := commandsWith(a.command.Root(), flag); len(owners) > 0 {
			message += fmt.Sprintf(" [--%s is for bayes %s]", flag, strings.Join(owners, " or "))
		}
	}
	a.note(message)
}

// commandsWith names the commands that have a flag: those that make runs, if any of them does.
func commandsWith(root *cobra.Command, flag string) []string {
	var makers, others []string
	for _, command := range root.Commands() {
		switch name := command.Name(); {
		case command.Flags().Lookup(flag) == nil:
		case name == "sample" || name == "learn":
			makers = append(makers, name)
		default:
			others = append(others, name)
		}
	}
	if len(makers) > 0 {
		return makers
	}
	return others
}
