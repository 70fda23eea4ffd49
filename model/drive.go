package model

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/student"
)

// Shocks are the random inputs that matter most to a path's period, for a caller who spreads them evenly.
type Shocks struct {
	// State is the standard normal shock of the level.
	State float64
	// Scale is a uniform, which chooses the τ of a t error.
	Scale float64
	Jumps JumpShocks
}

// JumpShocks begin as standard exponentials, and belong to a path. A [Drive] uses them up, and draws them anew.
type JumpShocks struct {
	// Wait is the hazard that is left until the next jump, and Gap that from there to the one after.
	Wait, Gap float64
	// Size is that of the next jump in variance, over its mean.
	Size float64
}

// count counts the jumps that fall in a period with the given hazard. A model allows one at most, or any number.
func (s *JumpShocks) count(hazard float64, isSingle bool, random *rand.Rand) int {
	if s.Wait -= hazard; !(s.Wait < 0) {
		return 0
	}
	if isSingle {
		s.Wait = 0
	}
	s.Wait, s.Gap = s.Wait+s.Gap, random.ExpFloat64()
	if !(s.Wait < 0) {
		return 1
	}
	further := poisson(random, -s.Wait)
	s.Wait = random.ExpFloat64()
	return 2 + further
}

// A Drive is the dynamics' Step, but leaves undrawn the part of the return that moves no state. It gives the normal law of
// the return less [Predictive.MeanTerm], and the volatility that drove it. A mixture of such laws has far less noise than drawn returns.
type Drive func(state *State, s *Shocks, random *rand.Rand) (mean, variance, volatility float64)

// Drive is that of the day, or nil unless the dynamics are built in.
func (p Predictive) Drive() Drive {
	switch d := p.core.(type) {
	case SquareRoot:
		return d.drive()
	case LogVariance:
		return d.drive(0, []student.Node{{Value: 1, Weight: 1}})
	case *Extended:
		return d.Plain.drive(d.Shift(p.day), d.scales())
	case Bates:
		return d.drive()
	}
	return nil
}

func (d SquareRoot) drive() Drive {
	h, compensator := d.Period, d.Compensator()
	return func(state *State, s *Shocks, random *rand.Rand) (mean, variance, volatility float64) {
		level, intensity := state.Level, state.Intensity
		deviation := math.Sqrt(level * h)
		mean, variance = (d.Mu-level/2)*h+deviation*d.Rho*s.State, level*h*(1-d.Rho*d.Rho)
		next := level + d.Kappa*(d.Theta-level)*h + d.Sigma*deviation*s.State
		if intensity > 0 {
			mean -= compensator * intensity * h
		}
		if n := float64(s.Jumps.count(intensity*h, false, random)); n > 0 {
			jump := d.Nu * s.Jumps.Size
			if n > 1 {
				jump += d.Nu * distuv.Gamma{Alpha: n - 1, Beta: 1, Src: random}.Rand()
			}
			s.Jumps.Size = random.ExpFloat64()
			mean += d.Alpha*n + d.RhoZ*jump
			variance += d.Delta * d.Delta * n
			next += jump
		}
		if d.Xi > 0 {
			shock := random.NormFloat64()
			mean += deviation * d.RhoLambda * shock
			variance -= level * h * d.RhoLambda * d.RhoLambda
			state.Intensity = d.nextIntensity(intensity, shock)
		}
		state.Level = math.Abs(next)
		return mean, variance, math.Sqrt(level)
	}
}

// drive takes what the regressors add to the day's log variance, and the law of τ.
func (d LogVariance) drive(shift float64, scales []student.Node) Drive {
	hazard, perYear := -math.Log1p(-d.Lambda), math.Sqrt(d.PeriodsPerYear)
	return func(state *State, s *Shocks, random *rand.Rand) (mean, variance, volatility float64) {
		k := 0
		for left := s.Scale - scales[0].Weight; left > 0 && k+1 < len(scales); left -= scales[k].Weight {
			k++
		}
		calm := math.Exp(bounded(state.Level+shift)/2) / percent
		deviation := calm * math.Sqrt(scales[k].Value)
		mean, variance = deviation*d.Rho*s.State, deviation*deviation*(1-d.Rho*d.Rho)
		if s.Jumps.count(hazard, true, random) > 0 {
			mean += d.MuZ / percent
			variance += d.SigmaZ * d.SigmaZ / (percent * percent)
		}
		state.Level = d.Intercept + d.Phi*state.Level + d.Sigma*s.State
		return mean, variance, calm * perYear
	}
}

// drive shares the period's shock among Euler steps, as a Brownian bridge does.
func (d Bates) drive() Drive {
	const steps = 16
	dt, compensator := d.Period/steps, d.Compensator()
	return func(state *State, s *Shocks, random *rand.Rand) (mean, variance, volatility float64) {
		volatility = math.Sqrt(state.Level)
		level, integral, left := state.Level, 0.0, s.State*math.Sqrt(steps)
		for count := float64(steps); count > 0; count-- {
			shock := left/count + math.Sqrt(1-1/count)*random.NormFloat64()
			left -= shock
			acting := max(level, 0)
			move := math.Sqrt(acting*dt) * shock
			integral += acting * dt
			mean += d.Rho * move
			level += (d.Alpha-d.Beta*acting)*dt + d.Sigma*move
		}
		state.Level = max(level, 0)
		hazard := d.Lambda0*d.Period + d.Lambda1*integral
		mean += d.Mu0*d.Period + (d.Mu1-0.5)*integral - hazard*compensator
		variance = (1 - d.Rho*d.Rho) * integral
		for range s.Jumps.count(hazard, false, random) {
			size := d.drawSize(random)
			mean += size.Mean
			variance += size.Deviation * size.Deviation
		}
		return mean, variance, volatility
	}
}
