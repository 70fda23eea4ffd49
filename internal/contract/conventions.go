package contract

import (
	"cmp"
	"fmt"
	"strings"
	"time"
)

// A Style says when an option may be exercised. The empty one is not known.
type Style string

// The styles.
const (
	European Style = "european"
	American Style = "american"
)

// Check refuses any other word.
func (s Style) Check() error {
	if s != "" && s != European && s != American {
		return fmt.Errorf("--style is %q: give european or american", string(s))
	}
	return nil
}

// ParseStyle reads a cell. An empty one gives no style.
func ParseStyle(cell string) (Style, error) {
	switch strings.ToLower(cell) {
	case "":
		return "", nil
	case "european", "euro", "eu", "e", "europäisch":
		return European, nil
	case "american", "amer", "us", "a", "amerikanisch":
		return American, nil
	}
	return "", fmt.Errorf("the style is %.40q, which cannot be priced: write european or american, or remove the row", cell)
}

// An index is the root of options on an American index. They have a multiplier of 100.
type index struct {
	// underlying is empty if it is the root itself.
	underlying string
	// morning says that they settle on the opening prices of their last day.
	morning, american bool
}

var indices = map[string]index{
	"SPX": {morning: true}, "SPXW": {underlying: "SPX"}, "SPXPM": {underlying: "SPX"}, "SPXQ": {underlying: "SPX"}, "XSP": {},
	"NDX": {morning: true}, "NDXP": {underlying: "NDX"}, "RUT": {morning: true}, "RUTW": {underlying: "RUT"},
	"VIX": {morning: true}, "VIXW": {underlying: "VIX", morning: true}, "DJX": {morning: true}, "XEO": {}, "OEX": {american: true},
}

// Underlying gives the name that the roots of one underlying share, as SPX for SPXW and for ^SPX.
func Underlying(name string) string {
	name = strings.TrimSuffix(strings.TrimLeft(strings.ToUpper(name), "^$._/"), ".X")
	return cmp.Or(indices[name].underlying, name)
}

// IsIndex reports whether a name is that of an American index with listed options.
func IsIndex(name string) bool {
	_, found := indices[Underlying(name)]
	return found
}

// UsualStyle is American for a listed stock or fund, and European for the rest.
func (c Contract) UsualStyle() Style {
	if c.Crypto || IsIndex(c.Root) && !indices[c.Root].american {
		return European
	}
	return American
}

// UsualMultiplier is the units of the underlying in one option.
func (c Contract) UsualMultiplier() float64 {
	if c.Crypto {
		return 1
	}
	return 100
}

// SettlesInTheMorning reports whether the option ends at the open of its last day.
func (c Contract) SettlesInTheMorning() bool { return indices[c.Root].morning }

// ParseSettlement reads a cell that may say whether an option settles in the morning.
func ParseSettlement(cell string) (morning, isSaid bool) {
	switch strings.ToLower(strings.ReplaceAll(cell, ".", "")) {
	case "am", "1", "10", "true", "morning", "open":
		return true, true
	case "pm", "0", "00", "false", "close":
		return false, true
	}
	return false, false
}

// Session is the share of a day by which an option that settles in the morning ends before the close.
const Session = 6.5 / 24

// DaysTo counts the calendar days from a date to an option's last trading day. Until February 2015,
// American options expired on paper on the Saturday after their month's third Friday.
func DaysTo(expiry, date time.Time) float64 {
	year, month, day := expiry.Date()
	last := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if last.Weekday() == time.Saturday && day >= 16 && day <= 22 && last.Before(time.Date(2016, time.January, 1, 0, 0, 0, 0, time.UTC)) {
		last = last.AddDate(0, 0, -1)
	}
	return float64(last.Unix()-date.Unix()) / (24 * 60 * 60)
}
