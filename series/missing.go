package series

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// nines are the codes of Kenneth French's library and of many others. None is
	// a credible return, even in percent.
	nines = []float64{-99, -99.9, -99.99, -99.999, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999}
	// crspCodes stand for the reasons why CRSP has no return. In percent they could
	// be true losses.
	crspCodes = []float64{-44, -55, -66, -77, -88}
	// crspLetter is the same, as SAS exports it.
	crspLetter = regexp.MustCompile(`^\.?[A-Z]$`)
)

// A missingRule knows what stands for "missing" in one column, beyond the marks
// of isMissing.
type missingRule struct {
	statedWords   []string // in lower case
	statedNumbers []float64
	mark          DecimalMark
	percent       bool // the column is in percent without saying so in each cell
	letters       bool // CRSP's letters may occur
	signed        bool // a negative number is a price, and zero is the code
}

func newMissingRule(t table, column int, o Options, mark DecimalMark) missingRule {
	rule := missingRule{
		mark:    mark,
		percent: o.Percent || saysPercent(t.name(column)),
		letters: t.crsp || isCRSPReturn(t.name(column)),
		signed:  t.hasSignedPrices(column),
	}
	for item := range strings.SplitSeq(o.Missing, ",") {
		item = tidy(item)
		rule.statedWords = append(rule.statedWords, strings.ToLower(item))
		if n, ok := parseNumber(item, DecimalPoint); ok {
			rule.statedNumbers = append(rule.statedNumbers, n.value)
		}
	}
	return rule
}

// isStated reports a value that [Options.Missing] lists, however it is spelled.
func (m missingRule) isStated(cell string) bool {
	if n, ok := parseNumber(cell, m.mark); ok {
		return slices.Contains(m.statedNumbers, n.value)
	}
	return slices.Contains(m.statedWords, strings.ToLower(cell))
}

// isCode reports one of the usual codes.
func (m missingRule) isCode(cell string) bool {
	n, ok := parseNumber(cell, m.mark)
	switch {
	case !ok:
		return m.letters && crspLetter.MatchString(cell)
	case m.signed:
		return n.value == 0
	case m.percent || n.unit == "%":
		return slices.Contains(nines, n.value)
	}
	return slices.Contains(nines, n.value) || slices.Contains(crspCodes, n.value)
}

func warnOfCodes(coded []observation, reading *Reading) {
	if len(coded) == 0 {
		return
	}
	var codes []string
	for _, o := range coded {
		codes = append(codes, fmt.Sprintf("%.20s", o.text))
	}
	slices.Sort(codes)
	reading.warn(fmt.Sprintf("column %s has a code for a missing value (%s) in %s, left out (%s): name the codes with --missing to confirm",
		showColumn(reading.Column), listSome(slices.Compact(codes), strings.TrimSpace), count(len(coded), "row"), listLines(coded)))
}
