package option

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

// A Simulation tunes the pricing of a log variance.
type Simulation struct {
	Seed uint64
	// Pairs is half the number of paths. Zero means 16,384.
	Pairs int
}

// logVariance averages Merton's price over paths of the variance. Given a path
// the diffusion is normal, so only the variance's shocks add noise.
type logVariance struct {
	model.LogVariance
	level      float64
	simulation Simulation
}

func (d logVariance) Values(years float64, logStrikes []float64) ([]Value, error) {
	if err := checkContracts(years, logStrikes); err != nil {
		return nil, err
	}
	terms, err := MertonOf(d.LogVariance, 0).terms(years)
	if err != nil {
		return nil, err
	}
	shifts, variances := d.paths(years * d.PeriodsPerYear)
	if !isFinite(floats.Sum(shifts) + floats.Sum(variances)) {
		return nil, errors.New("the variance overflows before maturity: use a shorter one, or a persistence below 1")
	}
	values := make([]Value, len(logStrikes))
	count := float64(len(shifts))
	for i, k := range logStrikes {
		var sum, squares float64
		for p := 0; p < len(shifts); p += 2 {
			first := mixtureValue(terms, k, shifts[p], variances[p])
			second := mixtureValue(terms, k, shifts[p+1], variances[p+1])
			sum = sum + first + second
			squares += (first - second) * (first - second)
		}
		values[i] = Value{sum / count, math.Sqrt(squares) / count}
	}
	return values, nil
}

// paths returns each path's move of the log forward and its remaining variance.
// The sum of a path's shocks is stratified, with a pair of paths to a stratum.
func (d logVariance) paths(periods float64) (shifts, variances []float64) {
	pairs := cmp.Or(d.simulation.Pairs, 1<<14)
	shocks := make([]float64, int(math.Ceil(periods)))
	steps := float64(len(shocks))
	for p := range 2 * pairs {
		// With a stream of its own, a path is the same at every maturity, and time decay has little noise.
		random := rng.New(d.simulation.Seed, uint64(p))
		sum := math.Sqrt(steps) * distuv.UnitNormal.Quantile(max((float64(p/2)+random.Float64())/float64(pairs), 1e-300))
		for t := range shocks {
			shocks[t] = random.NormFloat64()
		}
		floats.AddConst((sum-floats.Sum(shocks))/steps, shocks)
		level, shift, variance := d.level, 0.0, 0.0
		for t, shock := range shocks {
			deviation := d.Volatility(level) * math.Sqrt(min(periods-float64(t), 1)/d.PeriodsPerYear)
			shift += d.Rho * deviation * (shock - d.Rho*deviation/2)
			variance += (1 - d.Rho*d.Rho) * deviation * deviation
			level = d.Intercept + d.Phi*level + d.Sigma*shock
		}
		// Beyond this a path's forward is zero to every digit.
		shifts = append(shifts, max(shift, -300))
		variances = append(variances, variance)
	}
	// With the forward matched exactly, the prices are free of arbitrage.
	floats.AddConst(math.Log(float64(len(shifts)))-floats.LogSumExp(shifts), shifts)
	return shifts, variances
}
