package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// suggestFlag adds the nearest flag of the command to the error about an unknown one.
func suggestFlag(command *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	// For -model, the error has the letters as shorthands.
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		typed, _, _ = strings.Cut(letters, "=")
	}
	if nearest := nearestFlag(command.Flags(), strings.ToLower(typed)); nearest != "" {
		return fmt.Errorf("%w. Did you mean --%s?", err, nearest)
	}
	return err
}

// nearestFlag is empty if no flag is within a few slips of the keys, or begins with what was typed.
func nearestFlag(flags *pflag.FlagSet, typed string) (nearest string) {
	const shortestPrefix = 3
	mostSlips := max(1, len(typed)/3)
	fewest := mostSlips + 1
	flags.VisitAll(func(flag *pflag.Flag) {
		slips := editDistance(typed, flag.Name)
		if len(typed) >= shortestPrefix && strings.HasPrefix(flag.Name, typed) {
			slips = min(slips, mostSlips)
		}
		if slips < fewest {
			fewest, nearest = slips, flag.Name
		}
	})
	return nearest
}

// editDistance counts the letters that must be added, dropped, changed or swapped with a neighbour to turn a into b.
func editDistance(a, b string) int {
	distance := make([][]int, len(a)+1)
	for i := range distance {
		distance[i] = make([]int, len(b)+1)
		for j := range distance[i] {
			if i == 0 || j == 0 {
				distance[i][j] = i + j
				continue
			}
			changed := distance[i-1][j-1]
			if a[i-1] != b[j-1] {
				changed++
			}
			distance[i][j] = min(changed, distance[i-1][j]+1, distance[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				distance[i][j] = min(distance[i][j], distance[i-2][j-2]+1)
			}
		}
	}
	return distance[len(a)][len(b)]
}
