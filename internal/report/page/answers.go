package page

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/report"
)

// An answer is one of the figures with which a page opens.
type answer struct {
	Label, Figure, Text string
}

const notAvailable = "not available"

func (s Subject) period() report.Period { return report.PeriodOf(s.Series, s.PeriodsPerYear) }

func (s Subject) lastDay() string { return report.DayName(s.Run, len(s.Series.Returns)-1) }

// fitted says what was fitted to what.
func (s Subject) fitted() string {
	how := "fitted to"
	if len(s.Days) > 0 {
		how = fmt.Sprintf("learnt, one %s at a time, from", s.period())
	}
	return fmt.Sprintf("The volatility model %s was %s %s.", s.modelInWords(), how, s.dataInWords())
}

func (s Subject) modelInWords() string {
	if summary := s.Prior.Model().Summary(); summary != "" {
		return fmt.Sprintf("%s (%s)", s.FullName(), summary)
	}
	return s.FullName()
}

func (s Subject) dataInWords() string {
	if s.Data.Column == "" {
		return s.Data.String()
	}
	return fmt.Sprintf("%s (column %q)", s.Data, s.Data.Column)
}

func (s Subject) answers() []answer {
	valueAtRisk, shortfall := s.riskAnswers()
	return []answer{s.volatilityAnswer(), valueAtRisk, shortfall, s.jumpsAnswer()}
}

func (s Subject) volatilityAnswer() answer {
	a := answer{Label: "Volatility on " + s.lastDay(), Figure: notAvailable, Text: "It could not be worked out."}
	if len(s.States) == 0 || math.IsNaN(s.States[len(s.States)-1].Volatility.Median) {
		return a
	}
	today := s.States[len(s.States)-1].Volatility
	a.Figure = percent(today.Median)
	a.Text = fmt.Sprintf("Annualised, without jumps. It lies between %s and %s with a probability of 95%%.", percent(today.Q025), percent(today.Q975))
	if s.Forecast != nil && s.Forecast.Horizons[0].Volatility.Median.Exists() {
		a.Text += fmt.Sprintf(" Next %s: %s%%.", s.period(), s.Forecast.Horizons[0].VolatilityPercent())
	}
	return a
}

// percent writes a volatility, which may be that of a pegged currency.
func percent(share float64) string {
	if share < 0.01 {
		return significant(100*share, 2) + "%"
	}
	return report.Fixed(100*share, 1) + "%"
}

// riskAnswers are at the forecast's highest level, and name the others in their text.
func (s Subject) riskAnswers() (valueAtRisk, shortfall answer) {
	next := "next " + string(s.period())
	valueAtRisk = answer{"Value at risk, " + next, notAvailable, "There is no forecast: the reason is given below."}
	shortfall = answer{"Expected shortfall, " + next, notAvailable, valueAtRisk.Text}
	if s.Forecast == nil {
		return valueAtRisk, shortfall
	}
	risks := s.Forecast.Horizons[0].Risks
	highest := risks[len(risks)-1]
	if !highest.ValueAtRisk.Exists() || !highest.Shortfall.Exists() {
		return valueAtRisk, shortfall
	}
	loss, meanLoss := highest.Percents()
	valueAtRisk.Figure, shortfall.Figure = loss+"%", meanLoss+"%"
	valueAtRisk.Text = fmt.Sprintf("At %s: a %s position has 1 chance in %.0f of losing more than this.", report.LevelName(highest.Level), s.Forecast.Side, 1/(1-highest.Level))
	shortfall.Text = fmt.Sprintf("At %s: the average loss, if the value at risk is exceeded.", report.LevelName(highest.Level))
	for _, risk := range risks[:len(risks)-1] {
		loss, meanLoss := risk.Percents()
		valueAtRisk.Text += fmt.Sprintf(" At %s it is %s%%.", report.LevelName(risk.Level), loss)
		shortfall.Text += fmt.Sprintf(" At %s it is %s%%.", report.LevelName(risk.Level), meanLoss)
	}
	return valueAtRisk, shortfall
}

func (s Subject) jumpsAnswer() answer {
	figure, text := report.JumpsInWords(s.Run, s.checks, s.States)
	return answer{"Jumps found", figure, text}
}
