package model

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// ErrAbsent marks a request for the equations of a model that this program does not have.
var ErrAbsent = errors.New("is not in this program: use the program that defines it")

// Absent stands in for a model that another program defined, so that its stored
// draws can be read and summarised. Its [Model.Dynamics] fails with [ErrAbsent].
// The definition's Dynamics and guesses are not needed.
func Absent(d Definition, periodsPerYear float64) (*Model, error) {
	d.Dynamics = func(Values) Dynamics { return unknownDynamics{} }
	m := &Model{definition: d, periodsPerYear: periodsPerYear, absent: true}
	m.definition.Parameters = m.Parameters()
	for i := range m.definition.Parameters {
		m.definition.Parameters[i].Guess = always(math.NaN())
	}
	return m, errors.Join(checkFrequency(periodsPerYear), m.checkParameters(), m.checkColumns())
}

// IsAbsent reports whether the model came from [Absent].
func (m *Model) IsAbsent() bool { return m.absent }

// unknownDynamics is the example of an absent model. No filter takes it.
type unknownDynamics struct{}

func (unknownDynamics) Start() Start               { return distuv.Normal{Mu: math.NaN(), Sigma: math.NaN()} }
func (unknownDynamics) Domain() Domain             { return Real }
func (unknownDynamics) MeanIntensity() float64     { return math.NaN() }
func (unknownDynamics) Volatility(float64) float64 { return math.NaN() }

func (unknownDynamics) Step(*rand.Rand, *State, Day) Period { return Period{Return: math.NaN()} }
