package cli_test

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// This file compares the output that a walk-through shows with what was printed.
// Another processor rounds differently, and can then follow another random path,
// as another seed would. So a random figure may differ by about four standard errors
// of the difference of two runs. Words and all other numbers must be the same.

// An allowance is how far a number may be from the one shown: an amount plus a share of it.
type allowance struct{ amount, share float64 }

type tolerances struct {
	// draws is how many independent draws a table of parameters is at least worth.
	draws float64
	// columns go by a table's headings, and lines by how a line of text begins.
	columns, lines map[string]allowance
}

var tolerancesOf = map[string]tolerances{
	"sample": {
		draws: 400,
		// The sampler stops once it has met its goal, so these show only the order of size.
		columns: map[string]allowance{"mcse": {share: 1}, "ess_bulk": {share: 2}, "ess_tail": {share: 3}, "rhat": {amount: 0.01}},
		lines:   map[string]allowance{"Log evidence": {amount: 0.12}},
	},
	// The 1,000 particles are renewed when they are worth half as many, and are worth fewer still in a long tail.
	"learn": {draws: 150},
	// The command prints standard errors of up to 1.5% for the one-day risks. The ends of a range are less sure.
	"forecast": {columns: map[string]allowance{
		"volatility": {share: 0.08}, "vol low": {share: 0.2}, "vol high": {share: 0.1},
		"return low": {share: 0.1}, "return high": {share: 0.1},
		"VaR 95%": {share: 0.08}, "ES 95%": {share: 0.08}, "VaR 99%": {share: 0.08}, "ES 99%": {share: 0.08},
	}},
	// The log score's standard error is that of the evidence, 0.3. A loss near the VaR can fall on either side of it.
	"backtest": {
		columns: map[string]allowance{
			"log score": {amount: 1.7}, "less gjr-t's": {amount: 1.7}, "error": {amount: 1.7}, "p": {amount: 0.1},
			"exceeded": {amount: 2}, "Kupiec p": {amount: 0.15}, "Christoffersen p": {amount: 0.3}, "both p": {amount: 0.15},
		},
		lines: map[string]allowance{"No clear winner": {share: 0.22}},
	},
	// From 100 draws, a volatility has a standard error of about half a point, and the end of a band 2.7 times that.
	"smile": {columns: map[string]allowance{
		"iv %": {amount: 3}, "plug-in": {amount: 3.5}, "change": {amount: 4, share: 0.1}, "q025": {amount: 8}, "q975": {amount: 8},
		"put": {amount: 0.06, share: 0.1}, "call": {amount: 0.25},
		"value": {amount: 40000}, "95% band of the change": {amount: 100000},
	}},
}

// ellipsis marks what a page leaves out: whole lines, or the end of one.
const ellipsis = "…"

var (
	printedNumber = regexp.MustCompile(`[-+]?\d+(,\d{3})*(\.\d+)?`)
	columnGap     = regexp.MustCompile(` {2,}`)
)

// A tableRow has its cells by heading.
type tableRow map[string]string

// splitOutput separates the rows of tables from the lines of text. A wide table of
// parameters is printed in two parts, and those are joined again.
func splitOutput(output string) (rows []tableRow, text []string) {
	lines := strings.Split(output, "\n")
	var headings []string
	for i, line := range lines {
		switch {
		case strings.HasPrefix(line, "---") || line == ellipsis:
		case line == "":
			headings = nil
		case i+1 < len(lines) && strings.HasPrefix(lines[i+1], "---"):
			headings = splitCells(line, strings.HasPrefix(line, " parameter"))
		case headings != nil && strings.HasPrefix(line, " "):
			rows = addRow(rows, headings, splitCells(line, headings[0] == "parameter"))
		default:
			text = append(text, line)
		}
	}
	return rows, text
}

// splitCells cuts a line of a table. Only a table of parameters may have a single space between cells.
func splitCells(line string, ofParameters bool) []string {
	if ofParameters {
		return strings.Fields(line)
	}
	return columnGap.Split(strings.TrimSpace(line), -1)
}

func addRow(rows []tableRow, headings, cells []string) []tableRow {
	row := tableRow{}
	for i := range min(len(headings), len(cells)) {
		row[headings[i]] = cells[i]
	}
	for _, earlier := range rows {
		if row["parameter"] != "" && earlier["parameter"] == row["parameter"] {
			maps.Copy(earlier, row)
			return rows
		}
	}
	return append(rows, row)
}

// unmatched lists the shown rows and lines that were not printed.
func (tol tolerances) unmatched(shown, printed string) (missing []string) {
	shownRows, shownText := splitOutput(shown)
	printedRows, printedText := splitOutput(printed)
	for _, want := range shownRows {
		if !slices.ContainsFunc(printedRows, func(got tableRow) bool { return tol.sameRow(want, got) }) {
			missing = append(missing, want.String())
		}
	}
	for _, want := range shownText {
		if !slices.ContainsFunc(printedText, func(got string) bool { return tol.sameLine(want, got) }) {
			missing = append(missing, want)
		}
	}
	return missing
}

func (row tableRow) String() string {
	var cells []string
	for _, heading := range slices.Sorted(maps.Keys(row)) {
		cells = append(cells, heading+": "+row[heading])
	}
	return strings.Join(cells, "; ")
}

func (tol tolerances) sameRow(want, got tableRow) bool {
	for heading, cell := range want {
		allowed, listed := tol.columns[heading]
		if !listed && want["parameter"] != "" {
			allowed = tol.ofPosterior(want, heading)
		}
		if !sameText(cell, got[heading], allowed) {
			return false
		}
	}
	return true
}

// ofPosterior is the allowance for a figure of a parameter's posterior. The mean's standard
// error is sd/√draws. A quantile's is about (sd + its distance from the mean)/√draws.
// So is the sd's, with sd for the distance, since these posteriors have long tails.
func (tol tolerances) ofPosterior(row tableRow, heading string) allowance {
	if heading == "parameter" {
		return allowance{}
	}
	sd := parsePrinted(row["sd"])
	distance := math.Abs(parsePrinted(row[heading]) - parsePrinted(row["mean"]))
	if heading == "sd" {
		distance = sd
	}
	return allowance{amount: 4 * math.Sqrt2 * (sd + distance) / math.Sqrt(tol.draws)}
}

func (tol tolerances) sameLine(want, got string) bool {
	if start, shortened := strings.CutSuffix(strings.TrimSpace(want), ellipsis); shortened {
		return strings.HasPrefix(got, start)
	}
	for start, allowed := range tol.lines {
		if strings.HasPrefix(want, start) {
			return sameText(want, got, allowed)
		}
	}
	return want == got
}

// sameText wants the same words, and each number within the allowance.
func sameText(want, got string, allowed allowance) bool {
	if printedNumber.ReplaceAllString(want, "0") != printedNumber.ReplaceAllString(got, "0") {
		return false
	}
	gotNumbers := printedNumber.FindAllString(got, -1)
	for i, text := range printedNumber.FindAllString(want, -1) {
		shown := parsePrinted(text)
		if !testenv.Near(parsePrinted(gotNumbers[i]), shown, allowed.amount+allowed.share*math.Abs(shown)) {
			return false
		}
	}
	return true
}

// parsePrinted gives NaN, which is near nothing, for what is not a number.
func parsePrinted(text string) float64 {
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func TestAStaleWalkThroughIsNoticed(t *testing.T) {
	const shown = `Posterior on 506 returns

 parameter  mean    sd   rhat
------------------------------
 omega      2.73  1.39  1.004

Converged: …
Log evidence: 1515.07 ± 0.02.
`
	printed := strings.Replace(shown, ellipsis, "4 chains", 1)
	for _, change := range []struct {
		from, to string
		stale    bool
	}{
		{"2.73", "2.8", false},
		{"1515.07", "1515.11", false},
		{"2.73", "3.2", true},
		{"2.73", "NaN", true},
		{"1.004", "1.050", true},
		{"506", "505", true},
		{"omega", "lambda", true},
		{"mean", "mode", true},
		{"Converged", "NOT CONVERGED", true},
		{"1515.07", "1515.57", true},
		{printed, "", true},
	} {
		missing := tolerancesOf["sample"].unmatched(shown, strings.Replace(printed, change.from, change.to, 1))
		if stale := len(missing) > 0; stale != change.stale {
			t.Errorf("with %q for %q: stale is %t, want %t", change.to, change.from, stale, change.stale)
		}
	}
}
