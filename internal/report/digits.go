package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// Fixed writes a number with the given decimals, or a dash if there is none.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return "-"
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Beside writes a number to the decimal place of the third digit of its uncertainty.
func Beside(x, uncertainty float64) string {
	if !(uncertainty > 1e-9 && uncertainty < 1e9) {
		if math.IsNaN(x) {
			return "-"
		}
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	decimals := max(2-int(math.Floor(math.Log10(uncertainty))), 0)
	if math.Abs(x) < math.Pow10(-decimals)/2 {
		x = 0 // Zero has no sign.
	}
	return Fixed(x, decimals)
}

// twoDigits writes two significant digits, or a whole number, with no exponent.
func twoDigits(x float64) string { return Beside(x, 10*math.Abs(x)) }

// signed puts a plus before a written number above zero.
func signed(number string) string {
	if strings.HasPrefix(number, "-") || !strings.ContainsAny(number, "123456789") {
		return number
	}
	return "+" + number
}

func percent(x jsonfloat.Value, decimals int) string { return Fixed(100*float64(x), decimals) }

// supported writes a share in percent, with the usual decimals or as many more as
// show one digit beyond them in a small number. Of those it keeps the ones whose
// unit is at least two standard errors. If even the ones digit is less sure than
// that, the error stands beside it.
func supported(share, standardError jsonfloat.Value, usual int) string {
	if !share.Exists() || !standardError.Exists() {
		return "-"
	}
	const mostDecimals = 6
	x, margin := 100*float64(share), 2*100*float64(standardError)
	decimals := usual
	for decimals < mostDecimals && x != 0 && math.Abs(x) < math.Pow10(usual-decimals) {
		decimals++
	}
	for decimals >= 0 && math.Pow10(-decimals) < margin {
		decimals--
	}
	if decimals < 0 {
		return rounded(share, 0) + "±" + Fixed(math.Ceil(margin), 0)
	}
	return rounded(share, decimals)
}

// rounded is [percent] without a sign on zero.
func rounded(share jsonfloat.Value, decimals int) string {
	if 100*math.Abs(float64(share)) <= math.Pow10(-decimals)/2 {
		share = 0
	}
	return percent(share, decimals)
}
