package series

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// listNames lists columns or sheets for a message.
func listNames(names []string) string { return listSome(names, showColumn) }

func listLines(observations []observation) string {
	lines := make([]int, len(observations))
	for i, o := range observations {
		lines[i] = o.line
	}
	slices.Sort(lines)
	if len(lines) == 1 {
		return fmt.Sprint("line ", lines[0])
	}
	return "lines " + listSome(lines, strconv.Itoa)
}

// listSome shows the first items of a list, and counts the rest.
func listSome[T any](items []T, show func(T) string) string {
	const most = 20
	var shown []string
	for _, item := range items[:min(most, len(items))] {
		shown = append(shown, show(item))
	}
	if len(items) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(shown, ", ")
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func span(first, last time.Time) string {
	return first.Format(time.DateOnly) + " to " + last.Format(time.DateOnly)
}

// showColumn quotes a name, and leaves a position bare.
func showColumn(label string) string {
	if allDigits(label) {
		return label
	}
	return fmt.Sprintf("%.60q", label)
}
