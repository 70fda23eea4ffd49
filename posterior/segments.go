package posterior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// segments are runs of draws of one length, laid end to end.
type segments struct {
	values []float64
	length int
}

func (s segments) count() int { return len(s.values) / s.length }

func (s segments) at(i int) []float64 { return s.values[i*s.length : (i+1)*s.length] }

// split halves chains of one positive length, so that a drift within a chain
// shows as disagreement between segments. An odd chain loses its middle draw.
func split(chains [][]float64) segments {
	n := len(chains[0])
	if n == 1 {
		return segments{slices.Concat(chains...), 1}
	}
	half := n / 2
	values := make([]float64, 0, 2*half*len(chains))
	for _, c := range chains {
		values = append(values, c[:half]...)
	}
	for _, c := range chains {
		values = append(values, c[n-half:]...)
	}
	if half == 1 {
		// A half of one draw has no variance. R then sets the first draws of
		// all chains against the last draws, and this agrees with it.
		return segments{values, len(chains)}
	}
	return segments{values, half}
}

func (s segments) apply(f func(float64) float64) segments {
	values := make([]float64, len(s.values))
	for i, x := range s.values {
		values[i] = f(x)
	}
	return segments{values, s.length}
}

// below is the indicator of a draw at or under the threshold.
func (s segments) below(threshold float64) segments {
	return s.apply(func(x float64) float64 {
		if x <= threshold {
			return 1
		}
		return 0
	})
}

// normalScores replaces the draw of rank r among n by Φ⁻¹((r-3/8)/(n+1/4)).
// Tied draws share their mean rank. Draws that include NaN have no ranks and
// come back as they are.
func (s segments) normalScores() segments {
	if slices.ContainsFunc(s.values, math.IsNaN) {
		return s
	}
	type placed struct {
		value float64
		index int
	}
	n := len(s.values)
	order := make([]placed, n)
	for i, x := range s.values {
		order[i] = placed{x, i}
	}
	slices.SortFunc(order, func(a, b placed) int { return cmp.Compare(a.value, b.value) })

	scores := make([]float64, n)
	for start, end := 0, 0; start < n; start = end {
		for end < n && order[end].value == order[start].value {
			end++
		}
		rank := float64(start+1+end) / 2
		score := mathext.NormalQuantile((rank - 0.375) / (float64(n) + 0.25))
		for _, tied := range order[start:end] {
			scores[tied.index] = score
		}
	}
	return segments{scores, s.length}
}

// variances returns the mean variance within a segment, W, and the estimate of
// the target's variance that adds the spread between segments,
// var⁺ = (n-1)/n W + B/n.
func (s segments) variances() (within, total float64) {
	means := make([]float64, s.count())
	for i := range means {
		means[i] = mean(s.at(i))
		within += variance(s.at(i))
	}
	within /= float64(len(means))
	n := float64(s.length)
	return within, within*(n-1)/n + variance(means)
}

// rHat is the potential scale reduction, sqrt(var⁺/W).
func (s segments) rHat() float64 {
	if s.length < 2 || degenerate(s.values) {
		return math.NaN()
	}
	within, total := s.variances()
	return math.Sqrt(total / within)
}
