package main

import (
	"maps"
	"math"
)

// An axis is a free parameter's range and its number of cells, which are even in the parameter or in its log.
type axis struct {
	name      string
	low, high float64
	cells     int
	isLog     bool
}

func (a axis) midpoints(fineness int) (rule []point) {
	low, high, cells := a.low, a.high, a.cells*fineness
	if a.isLog {
		low, high = math.Log(low), math.Log(high)
	}
	width := (high - low) / float64(cells)
	for i := range cells {
		p := point{low + (float64(i)+0.5)*width, width}
		if a.isLog {
			p = point{math.Exp(p.at), width * math.Exp(p.at)}
		}
		rule = append(rule, p)
	}
	return rule
}

type posteriorCase struct {
	window
	fix   parameters
	axes  []axis
	prior func(parameters) float64
}

type moments struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
}

type posterior struct {
	window
	Fix         parameters         `json:"fix"`
	LogEvidence float64            `json:"log_evidence"`
	Parameters  map[string]moments `json:"parameters"`
	// Error is the most that halving the cells moves the log evidence, or a mean or sd as a share of the sd.
	Error float64 `json:"error"`
	// Edge is the posterior's mass in the outermost cells, which shows that the ranges are wide enough.
	Edge float64 `json:"edge"`
}

// integrate applies the midpoint rule on the product of the axes.
func (c posteriorCase) integrate(returns []float64, fineness int) posterior {
	var total, edge float64
	sums, squares, values := parameters{}, parameters{}, maps.Clone(c.fix)
	var walk func(axes []axis, volume float64, isEdge bool)
	walk = func(axes []axis, volume float64, isEdge bool) {
		if len(axes) > 0 {
			rule := axes[0].midpoints(fineness)
			for i, p := range rule {
				values[axes[0].name] = p.at
				walk(axes[1:], volume*p.weight, isEdge || i == 0 || i == len(rule)-1)
			}
			return
		}
		// The windows are so short that the likelihood itself is within a float's range.
		mass := volume * c.prior(values) * math.Exp(logLikelihood(c.Model, values, returns, 1))
		total += mass
		if isEdge {
			edge += mass
		}
		for name, value := range values {
			sums[name] += mass * value
			squares[name] += mass * value * value
		}
	}
	walk(c.axes, 1, false)
	result := posterior{window: c.window, Fix: c.fix, LogEvidence: round(math.Log(total)), Parameters: map[string]moments{}, Edge: round(edge / total)}
	for _, a := range c.axes {
		mean := sums[a.name] / total
		result.Parameters[a.name] = moments{round(mean), round(math.Sqrt(squares[a.name]/total - mean*mean))}
	}
	return result
}

func (c posteriorCase) compute(returns []float64) posterior {
	coarse, fine := c.integrate(returns, 1), c.integrate(returns, 2)
	largest := math.Abs(fine.LogEvidence - coarse.LogEvidence)
	for name, m := range fine.Parameters {
		other := coarse.Parameters[name]
		largest = max(largest, math.Abs(m.Mean-other.Mean)/m.SD, math.Abs(m.SD-other.SD)/m.SD)
	}
	fine.Error = round(largest)
	return fine
}
