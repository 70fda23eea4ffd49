// Package contract knows listed options: their symbols, and the conventions of their exchanges. Books and chains share it.
package contract

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A Contract is what an option's symbol says.
type Contract struct {
	// Root is the symbol's first part, in capitals, such as SPXW.
	Root   string
	Expiry time.Time
	Call   bool
	Strike float64
	// Crypto says that the symbol is a crypto exchange's. The others are American exchanges'.
	Crypto bool
}

// A form is one way to write a symbol. Its pattern has the groups root, date, kind and strike.
type form struct {
	pattern *regexp.Regexp
	// layout is that of the date.
	layout string
	// perStrike is what the written strike is divided by.
	perStrike float64
	crypto    bool
}

func newForm(pattern, layout string, perStrike float64, crypto bool) form {
	pattern = strings.NewReplacer(
		"ROOT", `(?P<root>[A-Z][A-Z0-9./]{0,5}?)`, "KIND", `(?P<kind>CALL|PUT|C|P)`, "STRIKE", `\$?(?P<strike>\d[\d,]*(?:\.\d+)?)`, "DATE(", "(?P<date>",
	).Replace(pattern)
	return form{regexp.MustCompile("^" + pattern + "$"), layout, perStrike, crypto}
}

// forms are tried in order, on text in capitals with single spaces.
var forms = sync.OnceValue(func() []form {
	return []form{
		// The OCC's, as in SPX   130621P01500000.
		newForm(`(?:O:)?ROOT ?DATE(\d{6})KIND(?P<strike>\d{8})`, "060102", 1000, false),
		// Its short forms: .SPX130621P1500, and SPX_062113P1500.
		newForm(`[.-]?ROOT ?DATE(\d{6})KIND ?STRIKE`, "060102", 1, false),
		newForm(`ROOT_DATE(\d{6})KINDSTRIKE`, "010206", 1, false),
		// Brokers' descriptions: SPX 21JUN13 1500 P, SPX JUN21'13 1500 PUT, SPX 06/21/2013 1500.00 P and SPX JUN 21 2013 $1,500 PUT.
		newForm(`ROOT DATE(\d{1,2}[A-Z]{3}\d\d) STRIKE KIND`, "2Jan06", 1, false),
		newForm(`ROOT DATE([A-Z]{3}\d\d'\d\d) STRIKE KIND`, "Jan02'06", 1, false),
		newForm(`ROOT DATE(\d\d?/\d\d?/\d{4}) STRIKE KIND`, "1/2/2006", 1, false),
		newForm(`ROOT DATE([A-Z]{3} \d\d? \d{4}) STRIKE KIND`, "Jan 2 2006", 1, false),
		// Bloomberg's: SPX US 06/21/13 P1500 Index.
		newForm(`ROOT US DATE(\d\d?/\d\d?/\d\d) KINDSTRIKE(?: INDEX| EQUITY)?`, "1/2/06", 1, false),
		// Cboe's before 2019: 2013 May 17 1425.00 (SPX1317E1425), where the letters A to L are calls.
		newForm(`DATE(\d{4} [A-Z]{3} \d\d) STRIKE \(ROOT\d{4}(?P<kind>[A-X])[\d.]+(?:-\w+)?\)`, "2006 Jan 02", 1, false),
		// Deribit's and others': BTC-17MAY13-1425-C and BTC-USD-130517-1425-C.
		newForm(`ROOT(?:_USD[CT])?-DATE(\d{1,2}[A-Z]{3}\d\d)-STRIKE-KIND`, "2Jan06", 1, true),
		newForm(`ROOT(?:-USD)?-DATE(\d{6})-STRIKE-KIND`, "060102", 1, true),
	}
})

// Parse reads a symbol, and reports whether it is one of an option.
func Parse(text string) (Contract, bool) {
	const shortest, longest = 9, 60
	if len(text) < shortest || len(text) > longest {
		return Contract{}, false
	}
	text = strings.ToUpper(strings.Join(strings.Fields(text), " "))
	for _, f := range forms() {
		parts := f.pattern.FindStringSubmatch(text)
		if parts == nil {
			continue
		}
		part := func(name string) string { return parts[f.pattern.SubexpIndex(name)] }
		expiry, dateErr := time.Parse(f.layout, part("date"))
		strike, strikeErr := strconv.ParseFloat(strings.ReplaceAll(part("strike"), ",", ""), 64)
		if dateErr == nil && strikeErr == nil {
			// C and P fall on the right sides of the letters of the months, too.
			return Contract{Root: part("root"), Expiry: expiry, Call: part("kind")[0] <= 'L', Strike: strike / f.perStrike, Crypto: f.crypto}, true
		}
	}
	return Contract{}, false
}
