package series

import (
	"slices"
	"strings"
)

// role is what a column's name means in this table. In a file from CRSP, RET is a
// simple return, and PRC is not adjusted for splits, so it gives way.
func (t table) role(column int) role {
	switch name := strings.ToLower(t.name(column)); name {
	case "ret", "dlyret":
		if t.crsp {
			return simpleReturnRole
		}
	case "prc", "dlyprc":
		if t.crsp && t.hasColumn("ret", "dlyret") {
			return unknownRole
		}
	}
	return roleOf(t.name(column))
}

func (t table) hasColumn(names ...string) bool {
	return slices.ContainsFunc(t.header, func(name string) bool { return slices.Contains(names, strings.ToLower(name)) })
}

func isCRSPReturn(name string) bool {
	return slices.Contains([]string{"ret", "retx", "dlret", "dlretx", "dlyret", "dlyretx", "mthret", "mthretx"}, strings.ToLower(name))
}

// hasSignedPrices reports CRSP's prices, where a minus sign marks the average of
// bid and ask, and zero a day with neither.
func (t table) hasSignedPrices(column int) bool {
	name := strings.ToLower(t.name(column))
	return slices.Contains([]string{"prc", "dlyprc", "mthprc", "altprc"}, name) || t.crsp && (name == "bidlo" || name == "askhi")
}

// headedByTickers reports columns named like AAPL and MSFT, among which NAV or RET
// is one more ticker.
func (t table) headedByTickers(columns []int) bool {
	const longestTicker = 5
	return len(columns) > 2 && !t.crsp && !t.hasColumn("high", "close", "price") && !slices.ContainsFunc(columns, func(i int) bool {
		name := t.name(i)
		return len(name) > longestTicker || name != strings.ToUpper(name)
	})
}

// metaTraderHeader names the columns of MetaTrader's export, which has no header,
// or is nil for another file.
func metaTraderHeader(rows []row) []string {
	for _, r := range rows {
		if len(r.cells) != 7 || !isDate(r.cells[0]) || !isClock(r.cells[1]) {
			return nil
		}
		var bar [4]float64
		for i := range bar {
			n, _ := parseNumber(r.cells[2+i], DecimalPoint)
			bar[i] = n.value
		}
		if bar[1] != slices.Max(bar[:]) || bar[2] != slices.Min(bar[:]) {
			return nil
		}
	}
	return []string{"Date", "Time", "Open", "High", "Low", "Close", "Volume"}
}
