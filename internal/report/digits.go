package report

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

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
