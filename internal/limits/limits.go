// Package limits holds the defaults and bounds that the library applies and the command's flags show.
package limits

// Defaults.
const (
	Seed = 1
	// StateDraws and SmileDraws count the posterior draws that states and smiles are averaged over.
	StateDraws = 32
	SmileDraws = 200
	// ReportSmileDraws takes the place of SmileDraws in a report.
	ReportSmileDraws = 100
	// ForecastDraws is all that most runs have. The tail rests on a few draws, so a subset would move it.
	ForecastDraws = 20_000
	ForecastDays  = 21
	SmileDays     = 14
	Spot          = 100
	SimulatedDays = 1260
)

// RiskLevels are the default confidence levels of the value at risk.
func RiskLevels() []float64 { return []float64{0.95, 0.99} }

// Bounds.
const (
	MaxChains = 1024
	// MaxKeptDraws is for all chains together.
	MaxKeptDraws = 10_000_000
	// MaxAveragedDraws is the most posterior draws that a result may be averaged over.
	MaxAveragedDraws = 100_000
	MaxForecastDays  = 2520
	MaxForecastPaths = 10_000_000
	MaxSimulatedDays = 1_000_000
)

// Filters names the filters, each model's best first.
func Filters() []string { return []string{"dnf", "cf", "paper", "sir", "adapted", "smooth"} }

// DailyRiskLevels are the confidence levels of each day's risks in track.csv.
func DailyRiskLevels() []float64 { return []float64{0.95, 0.975, 0.99} }
