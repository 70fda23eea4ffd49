package report

import "fmt"

// A ShockReading says what a shock did to today's volatility, without jumps. The figures are medians, before any fit to quotes.
type ShockReading struct {
	// Reading is "learnt" if the model's own stands, and "no jump" if the volatility was raised to what the same return gives without one.
	Reading string  `json:"reading"`
	Before  float64 `json:"volatility_before"`
	Learnt  float64 `json:"volatility_learnt"`
	Used    float64 `json:"volatility"`
}

// NewShockReading takes the volatility before the shock, as the model learnt it, and as it is used.
func NewShockReading(before, learnt, used float64) *ShockReading {
	r := &ShockReading{"learnt", before, learnt, used}
	if used > learnt {
		r.Reading = "no jump"
	}
	return r
}

func (r ShockReading) String() string {
	if r.Used > r.Learnt {
		return fmt.Sprintf("The shock is read as a move with no jump, which takes today's volatility from %.1f%% to %.1f%%. "+
			"The model's own reading gives only %.1f%%, and the higher is used.", 100*r.Before, 100*r.Used, 100*r.Learnt)
	}
	return fmt.Sprintf("The model's own reading of the shock is used, which takes today's volatility from %.1f%% to %.1f%%. "+
		"Reading it as a move with no jump gives no more.", 100*r.Before, 100*r.Used)
}
