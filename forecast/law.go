package forecast

import (
	"encoding/binary"
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/posterior"
)

// A Law is the predictive law of a log return. All of a day's figures come from one, so they agree with each other.
//
// It is a table of the return's normal [Score] against its place, asinh((return − centre)/scale). That curve is nearly
// straight in fat tails and thin ones, so a few dozen cubics hold it to about 1e-4. The zero value is no law.
type Law struct {
	centre, scale float64
	nodes         []node
}

// A node's place and score are float32 values, so that a law is stored exactly.
type node struct{ place, score, slope float64 }

// Exists is false for the zero value, whose other methods must not be called.
func (l Law) Exists() bool { return len(l.nodes) > 0 }

func (l Law) returnAt(place float64) float64 { return l.centre + l.scale*math.Sinh(place) }
func (l Law) placeOf(y float64) float64      { return math.Asinh((y - l.centre) / l.scale) }

// CDF is the probability of a return below y. Beyond about 1e-9 from either end it is extrapolated.
func (l Law) CDF(y float64) float64 { return distuv.UnitNormal.CDF(l.scoreAt(l.placeOf(y))) }

// Quantile is the inverse of [Law.CDF].
func (l Law) Quantile(p float64) float64 { return l.returnAt(l.placeWith(Score(p))) }

func (l Law) scoreAt(place float64) float64 {
	i := sort.Search(len(l.nodes), func(i int) bool { return l.nodes[i].place > place })
	if i == 0 || i == len(l.nodes) {
		end := l.nodes[max(i-1, 0)]
		return end.score + end.slope*(place-end.place)
	}
	score, _ := cubic(l.nodes[i-1], l.nodes[i], place)
	return score
}

// cubic is Hermite's between two nodes.
func cubic(a, b node, place float64) (score, slope float64) {
	width := b.place - a.place
	t, secant := (place-a.place)/width, (b.score-a.score)/width
	second, third := 3*secant-2*a.slope-b.slope, a.slope+b.slope-2*secant
	return a.score + width*t*(a.slope+t*(second+t*third)), a.slope + t*(2*second+3*t*third)
}

// placeWith is the inverse of scoreAt, within the table.
func (l Law) placeWith(score float64) float64 {
	i := sort.Search(len(l.nodes), func(i int) bool { return l.nodes[i].score > score })
	if i == 0 || i == len(l.nodes) {
		return l.nodes[max(i-1, 0)].place
	}
	a, b := l.nodes[i-1], l.nodes[i]
	low, high := a.place, b.place
	place := low + (high-low)*(score-a.score)/(b.score-a.score)
	// Newton's method, which bisects where it would leave the bracket.
	const tolerance, mostSteps = 1e-13, 60
	for range mostSteps {
		found, slope := cubic(a, b, place)
		if math.Abs(found-score) < tolerance {
			break
		}
		if found < score {
			low = place
		} else {
			high = place
		}
		if place -= (found - score) / slope; !(place > low && place < high) {
			place = (low + high) / 2
		}
	}
	return place
}

// setSlopes gives each node that of the quartic through the five around it, as far as the
// cubics then never fall (Hyman 1983). The ends go on straight.
func (l Law) setSlopes() {
	const stencil = 5
	nodes := l.nodes
	secant := func(i, j int) float64 { return (nodes[j].score - nodes[i].score) / (nodes[j].place - nodes[i].place) }
	last := len(nodes) - 1
	nodes[0].slope, nodes[last].slope = secant(0, 1), secant(last-1, last)
	for i := 1; i < last; i++ {
		first, slope := min(max(i-stencil/2, 0), len(nodes)-stencil), 0.0
		for j := first; j < first+stencil; j++ {
			if j == i {
				continue
			}
			above, below := secant(i, j), 1.0
			for k := first; k < first+stencil; k++ {
				if k != i && k != j {
					above *= nodes[i].place - nodes[k].place
					below *= nodes[j].place - nodes[k].place
				}
			}
			slope += above / below
		}
		nodes[i].slope = min(max(slope, 0), 3*secant(i-1, i), 3*secant(i, i+1))
	}
}

// integrate is the integral over the returns between two places of a function of the return and its score.
func (l Law) integrate(from, to float64, f func(y, score float64) float64) (sum float64) {
	// Gauss and Legendre's rule of three points on [0, 1].
	const offset = 0.3872983346207417
	rule := [...]struct{ node, weight float64 }{{0.5 - offset, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}
	first := sort.Search(len(l.nodes), func(i int) bool { return l.nodes[i].place > from })
	for i := max(first, 1); i < len(l.nodes) && l.nodes[i-1].place < to; i++ {
		a, b := l.nodes[i-1], l.nodes[i]
		start := max(a.place, from)
		width := min(b.place, to) - start
		for _, point := range rule {
			place := start + point.node*width
			score, _ := cubic(a, b, place)
			growth := math.Exp(place)
			sinh, cosh := (growth-1/growth)/2, (growth+1/growth)/2
			sum += point.weight * width * l.scale * cosh * f(l.centre+l.scale*sinh, score)
		}
	}
	return sum
}

// Marginal describes the law.
func (l Law) Marginal() posterior.Marginal {
	// The moments about the centre are integrals of the two tails.
	signedTail := func(y, score float64) float64 {
		if y < l.centre {
			return -distuv.UnitNormal.CDF(score)
		}
		return distuv.UnitNormal.CDF(-score)
	}
	first := l.integrate(math.Inf(-1), math.Inf(1), signedTail)
	second := l.integrate(math.Inf(-1), math.Inf(1), func(y, score float64) float64 { return 2 * (y - l.centre) * signedTail(y, score) })
	return posterior.Marginal{
		Mean: l.centre + first, SD: math.Sqrt(max(second-first*first, 0)), Q025: l.Quantile(0.025), Median: l.Quantile(0.5), Q975: l.Quantile(0.975),
	}
}

// MarshalBinary gives the centre and the scale as float64s, and then each node's place and score as
// float32s, all little-endian. The zero value gives no bytes.
func (l Law) MarshalBinary() (data []byte, _ error) {
	if !l.Exists() {
		return nil, nil
	}
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(l.centre))
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(l.scale))
	for _, n := range l.nodes {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(n.place)))
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(n.score)))
	}
	return data, nil
}

// UnmarshalBinary is the inverse of [Law.MarshalBinary].
func (l *Law) UnmarshalBinary(data []byte) error {
	const headSize, nodeSize = 16, 8
	*l = Law{}
	if len(data) == 0 {
		return nil
	}
	if len(data) < headSize+fewestNodes*nodeSize || len(data)%nodeSize != 0 {
		return errors.New("these bytes are not a predictive law: give what MarshalBinary gave")
	}
	l.centre, l.scale = math.Float64frombits(binary.LittleEndian.Uint64(data)), math.Float64frombits(binary.LittleEndian.Uint64(data[8:]))
	number := func(at int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[at:]))) }
	l.nodes = make([]node, 0, (len(data)-headSize)/nodeSize)
	for at := headSize; at < len(data); at += nodeSize {
		l.nodes = append(l.nodes, node{place: number(at), score: number(at + 4)})
	}
	l.setSlopes()
	return nil
}
