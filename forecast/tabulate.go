package forecast

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
)

// ErrNoLaw says that a predictive law is not a number. It is also [model.ErrUnresolved].
var ErrNoLaw = fmt.Errorf("%w: the law of the next return is not a number; check the data and their units, or use values nearer to the data's volatility", model.ErrUnresolved)

const (
	fewestNodes, mostNodes = 5, 250
	// A table ends at a tail of 1e-9, or at a log return beyond which no loss differs.
	lastScore, farthestReturn = 6, 100
)

// Tabulate makes the law that has a distribution function. The centre and the scale are rough guesses at
// its median and its standard deviation. If the function gives NaN, the error is [ErrNoLaw].
func Tabulate(cdf func(y float64) float64, centre, scale float64) (Law, error) {
	const leastScale, mostScale, mostScore = 1e-12, 1, 8
	l := Law{centre: centre, scale: min(max(scale, leastScale), mostScale)}
	isNumber := !math.IsNaN(l.scale) && !math.IsNaN(centre) && !math.IsInf(centre, 0)
	measure := func(place float64) node {
		place, score := float64(float32(place)), math.NaN()
		if isNumber {
			score = min(max(Score(cdf(l.returnAt(place))), -mostScore), mostScore)
			isNumber = !math.IsNaN(score)
		}
		return node{place: place, score: float64(float32(score))}
	}
	l.nodes = []node{measure(0)}
	l.reachOut(-1, measure)
	slices.Reverse(l.nodes)
	l.reachOut(1, measure)
	for isRough := slices.Repeat([]bool{true}, len(l.nodes)-1); isNumber; isRough = l.refine(isRough, measure) {
		// Rounding in a flat stretch must not make the law fall.
		for i := 1; i < len(l.nodes); i++ {
			l.nodes[i].score = max(l.nodes[i].score, l.nodes[i-1].score)
		}
		l.setSlopes()
		if !slices.Contains(isRough, true) {
			return l, nil
		}
	}
	return Law{}, ErrNoLaw
}

// reachOut appends nodes in one direction, from the centre to the end of the table.
func (l *Law) reachOut(direction float64, measure func(place float64) node) {
	const leastStep, growth = 0.5, 0.125
	for count, distance := 1, leastStep; ; count, distance = count+1, distance+max(leastStep, growth*distance) {
		n := measure(direction * distance)
		l.nodes = append(l.nodes, n)
		if goesOn := direction*n.score < lastScore && l.scale*math.Sinh(distance) < farthestReturn; !goesOn && count >= fewestNodes/2 {
			return
		}
	}
}

// refine halves the intervals that are rough. Their halves are rough in turn if the law was not where the cubic had it.
func (l *Law) refine(isRough []bool, measure func(place float64) node) (stillRough []bool) {
	const tolerance, steepest, narrowest = 3e-4, 1, 1e-4
	room := mostNodes - len(l.nodes)
	nodes := append(make([]node, 0, 2*len(l.nodes)), l.nodes[0])
	for i, b := range l.nodes[1:] {
		a := l.nodes[i]
		if !isRough[i] || room == 0 || b.place-a.place < narrowest {
			nodes, stillRough = append(nodes, b), append(stillRough, false)
			continue
		}
		room--
		middle := measure((a.place + b.place) / 2)
		expected, _ := cubic(a, b, middle.place)
		// Far out a miss moves little probability.
		slack := 1 + math.Pow(min(math.Abs(middle.score), math.Abs(expected))/3, 8)
		misses := math.Abs(middle.score-expected) > tolerance*slack || b.score-a.score > steepest*slack
		nodes, stillRough = append(nodes, middle, b), append(stillRough, misses, misses)
	}
	l.nodes = nodes
	return stillRough
}

// pool is the mixture of laws. Nil weights are equal ones.
func pool(laws []Law, weights []float64) (Law, error) {
	if len(laws) == 1 {
		return laws[0], nil
	}
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(laws))
	}
	total := floats.Sum(weights)
	var centre, logScale float64
	for i, l := range laws {
		centre += weights[i] / total * l.centre
		logScale += weights[i] / total * math.Log(l.scale)
	}
	return Tabulate(func(y float64) (sum float64) {
		for i, l := range laws {
			sum += weights[i] * l.CDF(y)
		}
		return sum / total
	}, centre, math.Exp(logScale))
}
