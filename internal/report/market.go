package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/option"
)

// Market is an option chain's smile, beside the posterior's and the fitted one.
type Market struct {
	Source string `json:"source"`
	// Date is empty if neither the run nor the file has one.
	Date  string  `json:"date"`
	Spot  float64 `json:"spot"`
	Style string  `json:"style"`
	// IsGiven says that the model started from typed parameters, and not from a run.
	IsGiven bool `json:"-"`
	// Read, InTheMoney and Dropped are as in [quotes.Surface].
	Read       int            `json:"read"`
	Used       int            `json:"used"`
	InTheMoney int            `json:"in_the_money"`
	Dropped    quotes.Dropped `json:"dropped"`
	Fitted     bool           `json:"fitted"`
	// RMSError is the fit's on the central strikes, and RMSErrorAll on all.
	RMSError    jsonfloat.Value `json:"rms_error"`
	RMSErrorAll jsonfloat.Value `json:"rms_error_all"`
	// MeanGap is the market's volatility less the posterior's, on the central strikes.
	MeanGap  jsonfloat.Value `json:"mean_gap"`
	Figures  []MarketFigure  `json:"figures"`
	Expiries []MarketExpiry  `json:"expiries"`
	Points   []MarketPoint   `json:"points"`
	// Remarks say what was assumed.
	Remarks []string `json:"notes"`
}

// A MarketExpiry has what put-call parity or the given rates say of a maturity.
type MarketExpiry struct {
	Days     float64         `json:"days"`
	Forward  float64         `json:"forward"`
	Discount float64         `json:"discount"`
	Pairs    int             `json:"pairs"`
	Used     int             `json:"used"`
	RMSError jsonfloat.Value `json:"rms_error"`
}

// A MarketPoint is a quote, with the model's volatilities at its strike.
type MarketPoint struct {
	Days        float64         `json:"days"`
	Strike      float64         `json:"strike"`
	Type        string          `json:"type"`
	Price       float64         `json:"price"`
	IV          float64         `json:"iv"`
	BidIV       jsonfloat.Value `json:"bid_iv"`
	AskIV       jsonfloat.Value `json:"ask_iv"`
	FittedPrice jsonfloat.Value `json:"fitted_price"`
	FittedIV    jsonfloat.Value `json:"fitted_iv"`
	HistoryIV   jsonfloat.Value `json:"history_iv"`
	HistoryLow  jsonfloat.Value `json:"history_iv_q025"`
	HistoryHigh jsonfloat.Value `json:"history_iv_q975"`
}

// A MarketFigure is one number as the returns and as the quotes have it.
type MarketFigure struct {
	Name string `json:"name"`
	// Meaning is empty for a parameter, which the tables leave out. IsShare has it shown in percent.
	Meaning string         `json:"-"`
	IsShare bool           `json:"-"`
	History MarketEstimate `json:"history"`
	Market  MarketEstimate `json:"market"`
}

// A MarketEstimate is a value with its 95% band.
type MarketEstimate struct {
	Value float64         `json:"value"`
	Low   jsonfloat.Value `json:"q025"`
	High  jsonfloat.Value `json:"q975"`
}

// NewMarketPoint puts a quote with the posterior's prices and the fitted ones.
func NewMarketPoint(days float64, p quotes.Point, history, fitted option.Quote) MarketPoint {
	type v = jsonfloat.Value
	point := MarketPoint{
		Days: days, Strike: p.Strike, Type: "put", Price: p.Price, IV: p.Volatility, BidIV: v(p.Low), AskIV: v(p.High),
		FittedPrice: v(fitted.Put), FittedIV: v(fitted.Volatility),
		HistoryIV: v(history.Volatility), HistoryLow: v(history.Low), HistoryHigh: v(history.High),
	}
	if p.IsCall {
		point.Type, point.FittedPrice = "call", v(fitted.Call)
	}
	return point
}

// StartName is what the model is called before the fit.
func (m *Market) StartName() string {
	if m.IsGiven {
		return "given"
	}
	return "history"
}

// StartInWords is [Market.StartName] for a sentence.
func (m *Market) StartInWords() string {
	if m.IsGiven {
		return "the given parameters"
	}
	return "history"
}

// AddExpiry takes in a maturity, and brings the totals up to date.
func (m *Market) AddExpiry(e quotes.Expiry, points []MarketPoint) {
	m.Expiries = append(m.Expiries, MarketExpiry{
		Days: e.Days, Forward: e.Forward, Discount: e.Discount, Pairs: e.Pairs, Used: len(points), RMSError: m.errorOf(m.central(points)),
	})
	m.Points = append(m.Points, points...)
	m.Used = len(m.Points)
	m.RMSError = m.errorOf(m.central(m.Points))
	m.RMSErrorAll = m.errorOf(m.Points)
	var gaps, count float64
	for _, p := range m.central(m.Points) {
		if p.HistoryIV.Exists() {
			gaps += p.IV - float64(p.HistoryIV)
			count++
		}
	}
	m.MeanGap = jsonfloat.Value(gaps / count)
}

func (m *Market) isCentral(p MarketPoint) bool {
	const lowest, highest, rounding = 0.8, 1.1, 1e-9
	return p.Strike/m.Spot > lowest-rounding && p.Strike/m.Spot < highest+rounding
}

// central keeps the strikes from 80% to 110% of the spot, or all if there are none there.
func (m *Market) central(points []MarketPoint) []MarketPoint {
	if !slices.ContainsFunc(points, m.isCentral) {
		return points
	}
	return slices.DeleteFunc(slices.Clone(points), func(p MarketPoint) bool { return !m.isCentral(p) })
}

// errorOf counts a fitted price that is too small to imply a volatility as a volatility of zero.
func (m *Market) errorOf(points []MarketPoint) jsonfloat.Value {
	if !m.Fitted {
		return jsonfloat.Missing()
	}
	squares := 0.0
	for _, p := range points {
		miss := p.IV
		if p.FittedIV.Exists() {
			miss -= float64(p.FittedIV)
		}
		squares += miss * miss
	}
	return jsonfloat.Value(math.Sqrt(squares / float64(len(points))))
}

// PointsAt gives the points of one expiry.
func (m *Market) PointsAt(days float64) []MarketPoint {
	return slices.DeleteFunc(slices.Clone(m.Points), func(p MarketPoint) bool { return p.Days != days })
}

// Warnings are the reasons to doubt the fit, or that the quotes belong to the run.
func (m *Market) Warnings() (warnings []string) {
	const poor, poorAtOneExpiry, fewest, mostRatio = 0.01, 0.02, 5, 3
	const cure = "scenarios start from the fitted smile, so they are off by as much: try a model with more kinds of jump, such as svcj, or fewer expiries"
	worst := slices.MaxFunc(m.Expiries, func(a, b MarketExpiry) int { return cmp.Compare(a.RMSError, b.RMSError) })
	switch {
	case !m.Fitted:
	case !(m.RMSError <= poor):
		warnings = append(warnings, fmt.Sprintf("the fit to the quotes is poor, with an error of %s volatility points; %s", percent(m.RMSError, 2), cure))
	case !(worst.RMSError <= poorAtOneExpiry):
		warnings = append(warnings, fmt.Sprintf("the fit to the quotes is poor at %g days, with an error of %s volatility points; %s", worst.Days, percent(worst.RMSError, 2), cure))
	case m.Used < fewest:
		warnings = append(warnings, fmt.Sprintf("the fit rests on only %d of the quotes, so its smile has its shape mostly from %s: give more strikes", m.Used, m.StartInWords()))
	}
	first := m.Expiries[0]
	priced := slices.DeleteFunc(m.PointsAt(first.Days), func(p MarketPoint) bool { return !p.HistoryIV.Exists() })
	if len(priced) == 0 {
		return warnings
	}
	p := slices.MinFunc(priced, func(a, b MarketPoint) int {
		return cmp.Compare(math.Abs(a.Strike-first.Forward), math.Abs(b.Strike-first.Forward))
	})
	if ratio := p.IV / float64(p.HistoryIV); ratio > mostRatio || ratio < 1.0/mostRatio {
		warnings = append(warnings, fmt.Sprintf("near the money the quotes imply a volatility of %.1f%% and the model %.1f%%: check their underlying, their date, and that expiries are in calendar days",
			100*p.IV, 100*p.HistoryIV))
	}
	return warnings
}
