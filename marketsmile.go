package jumpvol

import (
	"github.com/jumpvol/jumpvol/internal/report"
)

// A MarketSmile is what the quotes say, beside the model.
type MarketSmile struct {
	// Expiries are in order of maturity.
	Expiries []MarketExpiry
	// RMSError is the root mean square of the fit's errors in decimal volatility, on strikes
	// from 80% to 110% of the spot. It is NaN, and there are no Figures, for a model that is not fitted.
	RMSError float64
	Figures  []MarketFigure
}

// A MarketExpiry is the quotes of one maturity, in calendar days.
type MarketExpiry struct {
	Days, Forward, Discount float64
	Points                  []MarketPoint
}

// A MarketPoint has implied volatilities at a strike: the market's, the fit's, and the
// posterior's with its 95% band. Each but the first may be NaN.
type MarketPoint struct {
	Strike, Volatility, Fitted       float64
	History, HistoryLow, HistoryHigh float64
}

// A MarketFigure is one number as the returns and as the quotes have it. docs/quotes.md lists the names.
type MarketFigure struct {
	Name            string
	History, Market float64
}

func newMarketSmile(m *report.Market) *MarketSmile {
	if m == nil {
		return nil
	}
	smile := &MarketSmile{RMSError: float64(m.RMSError)}
	for _, e := range m.Expiries {
		expiry := MarketExpiry{Days: e.Days, Forward: e.Forward, Discount: e.Discount}
		for _, p := range m.PointsAt(e.Days) {
			expiry.Points = append(expiry.Points, MarketPoint{
				Strike: p.Strike, Volatility: p.IV, Fitted: float64(p.FittedIV),
				History: float64(p.HistoryIV), HistoryLow: float64(p.HistoryLow), HistoryHigh: float64(p.HistoryHigh),
			})
		}
		smile.Expiries = append(smile.Expiries, expiry)
	}
	for _, f := range m.Figures {
		smile.Figures = append(smile.Figures, MarketFigure{Name: f.Name, History: f.History.Value, Market: f.Market.Value})
	}
	return smile
}
