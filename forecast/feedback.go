package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Feedback makes a value at risk keep its rate, though the market's tails drift from the model's (Gibbs and Candès 2021).
// It has a threshold for each of some probabilities, which starts at that probability's normal score. A day's
// [Score] beyond a threshold pushes it out, and any other draws it in a little. The zero value has seen no day.
type Feedback struct {
	days int
	// shifts are the thresholds less where they started.
	shifts [len(feedbackProbabilities)]float64
}

const (
	// FeedbackStart counts the first days, whose forecasts lean on the prior and move no threshold.
	FeedbackStart = 250
	// feedbackStep sets how fast it acts: over any span, exceedances differ from their due by the change in a threshold over this.
	feedbackStep = 0.04
)

// The median is among the probabilities only to be held in place.
var (
	feedbackProbabilities = [...]float64{0.01, 0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975, 0.99}
	feedbackScores        = [len(feedbackProbabilities)]float64(Scores(feedbackProbabilities[:]))
)

// Add takes in a day's transform under the model's own law. One that is NaN only counts as a day.
func (f *Feedback) Add(transform float64) {
	f.days++
	if f.days <= FeedbackStart || math.IsNaN(transform) {
		return
	}
	score := Score(transform)
	for i, p := range feedbackProbabilities {
		switch {
		case feedbackScores[i] == 0:
		case score < feedbackScores[i]+f.shifts[i]:
			f.shifts[i] -= feedbackStep * (1 - p)
		default:
			f.shifts[i] += feedbackStep * p
		}
	}
}

// Adjustment is the one for the next day.
func (f *Feedback) Adjustment() (a Adjustment) {
	for i, shift := range f.shifts {
		a.shifts[i] = feedbackScores[i] + shift
	}
	slices.Sort(a.shifts[:])
	for i, score := range feedbackScores {
		a.shifts[i] -= score
	}
	return a
}

// Adjustments has the one for each day of a series of transforms, and last the one for the day after it.
func Adjustments(transforms []float64) []Adjustment {
	var f Feedback
	all := make([]Adjustment, len(transforms)+1)
	for t, transform := range transforms {
		f.Add(transform)
		all[t+1] = f.Adjustment()
	}
	return all
}

// An Adjustment turns the model's law into the reported one, whose quantile at the score z is the model's at z plus a shift.
// The shift is linear between the probabilities of [Feedback], and constant beyond them. The zero value changes nothing.
type Adjustment struct {
	shifts [len(feedbackProbabilities)]float64
}

// Shift is what is added to the normal score of a probability.
func (a Adjustment) Shift(p float64) float64 { return a.modelScore(Score(p)) - Score(p) }

// Transform is the probability that the reported law gave to a lower return, given that of the model's law.
func (a Adjustment) Transform(ofModel float64) float64 {
	return distuv.UnitNormal.CDF(a.reportedScore(Score(ofModel)))
}

func (a *Adjustment) modelScore(reported float64) float64 {
	return reported + a.shiftAt(reported, 0)
}

func (a *Adjustment) reportedScore(ofModel float64) float64 {
	return ofModel - a.shiftAt(ofModel, 1)
}

// shiftAt interpolates among thresholds that stand at their start plus moved times their shift.
func (a *Adjustment) shiftAt(score, moved float64) float64 {
	var before float64
	for i, shift := range a.shifts {
		threshold := feedbackScores[i] + moved*shift
		if score < threshold {
			if i == 0 {
				return shift
			}
			return shift + (a.shifts[i-1]-shift)*(threshold-score)/(threshold-before)
		}
		before = threshold
	}
	return a.shifts[len(a.shifts)-1]
}
