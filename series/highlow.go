package series

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

var (
	highWords = strings.Fields("high hi askhi dlyhigh highprice adjhigh prchd hoch höchst tageshoch haut máximo maximo máxima massimo hoog najwyzszy max 高値 最高 最高价")
	lowWords  = strings.Fields("low lo bidlo dlylow lowprice adjlow prcld tief tiefst tagestief bas mínimo minimo mínima laag najnizszy min 安値 最低 最低价")
	// priceWords say which price of a security a column holds, and not which security.
	priceWords = strings.Fields("px price prc plus daily adj adjusted adjclose close closing last open settle")
	// numbering is that of Alpha Vantage's "2. high".
	numbering = regexp.MustCompile(`^\d[a-z]?\. `)
)

// headingWords are those of a column's name and ticker, less the priceWords.
func (t table) headingWords(column int) []string {
	heading := slices.DeleteFunc(words(numbering.ReplaceAllString(t.name(column), "")), func(word string) bool {
		return slices.Contains(priceWords, word)
	})
	if t.tickers != nil {
		heading = append(heading, words(t.tickers[column])...)
	}
	return heading
}

// sideColumns finds the columns that are named by one of the side's words and by
// the security, and by nothing else. It passes over adjusted ones if there are others.
func (t table) sideColumns(side []string, security string) []int {
	found := t.columnsWhere(func(i int) bool {
		if t.role(i) >= anyReturnRole {
			return false // such as the close of the ticker LOW
		}
		heading := t.headingWords(i)
		for k, word := range heading {
			if slices.Contains(side, word) && strings.Join(slices.Concat(heading[:k], heading[k+1:]), " ") == security {
				return true
			}
		}
		return false
	})
	plain := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return strings.Contains(strings.ToLower(t.name(i)), "adj") })
	if len(plain) > 0 {
		return plain
	}
	return found
}

// securities lists the ways in which the high and the low that go with a price may
// be marked, the surest first. An unmarked pair goes with an unmarked close.
func (t table) securities(price int) []string {
	own := strings.Join(t.headingWords(price), " ")
	if t.tickers != nil && t.tickers[price] != "" {
		return []string{own, strings.Join(words(t.tickers[price]), " ")}
	}
	isOtherSecurity := t.role(price) == unknownRole || t.role(price) == tickerCloseRole
	closes := t.columnsWhere(func(i int) bool { return i != price && t.role(i) == closeRole })
	if isOtherSecurity && len(closes) > 0 {
		return []string{own}
	}
	return []string{own, ""}
}

// findRange gives Parkinson's (1980) variance, ln(High/Low)² / (4 ln 2).
func findRange(files sources, price int, w window, reading *Reading) (realizedMeasure, error) {
	securities := files[0].table.securities(price)
	pair := func(s *source) (highs, lows []int) {
		for _, security := range securities {
			highs, lows = s.table.sideColumns(highWords, security), s.table.sideColumns(lowWords, security)
			if len(highs) > 0 && len(lows) > 0 {
				return highs, lows
			}
		}
		return nil, nil
	}
	s, err := files.choose("a pair of columns High and Low", func(s *source) bool {
		highs, _ := pair(s)
		return highs != nil
	}, reading)
	if err != nil {
		return realizedMeasure{}, err
	}
	if s == nil {
		return realizedMeasure{}, fmt.Errorf("there are no columns High and Low that go with column %s (%s): name them so, add their file with --with, or give --realized a column of variances",
			showColumn(reading.Column), files.listColumns())
	}
	highs, lows := pair(s)
	if len(highs) > 1 || len(lows) > 1 {
		return realizedMeasure{}, s.blame(fmt.Errorf("several columns could be the high and the low (%s): keep one pair", s.table.list(slices.Concat(highs, lows))))
	}
	high, err := s.field(highs[0], w)
	if err != nil {
		return realizedMeasure{}, err
	}
	low, err := s.field(lows[0], w)
	if err != nil {
		return realizedMeasure{}, err
	}
	signed := strings.EqualFold(high.label, "askhi")
	return realizedMeasure{
		field:   high,
		at:      func(p place) (observation, error) { return parkinson(high, low, p, signed) },
		what:    fmt.Sprintf("the range of columns %s and %s%s", showColumn(high.label), showColumn(low.label), s.origin()),
		isRange: true,
	}, nil
}

// parkinson takes signed for CRSP's prices, where a minus sign marks a quote on a
// day without a trade, and so without a range.
func parkinson(highs, lows field, p place, signed bool) (observation, error) {
	high, err := highs.at(p)
	if err != nil {
		return high, err
	}
	low, err := lows.at(p)
	if err != nil {
		return low, err
	}
	isQuote := signed && (strings.HasPrefix(high.text, "-") || strings.HasPrefix(low.text, "-"))
	switch {
	case isQuote || high.value == low.value:
		high.value = math.NaN()
	case high.value < low.value:
		return high, fmt.Errorf("the high %.40s in %s is below its low, %.40s: correct the row, or empty both cells", high.text, highs.describe(high), low.text)
	case low.value <= 0:
		return low, fmt.Errorf("the low %.40s in %s is not positive: correct it, or name it with --missing if it means no value", low.text, lows.describe(low))
	default:
		logRange := math.Log(high.value) - math.Log(low.value)
		high.value = logRange * logRange / (4 * math.Ln2)
	}
	return high, nil
}
