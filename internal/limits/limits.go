// Package limits holds the defaults and bounds that the library applies and the command's flags show.
package limits

// Defaults.
const (
	Seed = 1
	// StateDraws and SmileDraws count the posterior draws that states and smiles are averaged over.
	StateDraws, SmileDraws = 32, 200
	// ForecastDraws is all that most runs have. The tail rests on a few draws, so a subset would move it.
	ForecastDraws               = 20_000
	ForecastDays, ForecastPaths = 21, 200_000
	SmileDays, Spot             = 14, 100
	SimulatedDays               = 1260
)

// RiskLevels are the default confidence levels of the value at risk.
func RiskLevels() []float64 { return []float64{0.95, 0.99} }

// Bounds.
const (
	MaxChains = 1024
	// MaxKeptDraws is for all chains together.
	MaxKeptDraws = 10_000_000
	// MaxAveragedDraws is the most posterior draws that a result may be averaged over.
	MaxAveragedDraws                  = 100_000
	MaxForecastDays, MaxForecastPaths = 2520, 10_000_000
	MaxSimulatedDays                  = 1_000_000
)

// Filters names the filters, each model's best first.
func Filters() []string { return []string{"dnf", "cf", "paper", "sir", "adapted", "smooth"} }
