package devicecheck

import (
	_ "embed" // for the draws
	"errors"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/series"
)

// chain has 256 draws, evenly spaced through the four chains of
//
//	bayes sample builtin:djia --model svcjsi --from 1986 --to 1990 --seed 7
//
// Real draws are wider and dearer than sets scattered around an estimate.
//
//go:embed draws.csv
var chain string

// A Job is a model on a series, with draws from its posterior.
type Job struct {
	Model   *model.Model
	Returns []float64
	Draws   [][]float64
}

// MainJob is svcjsi on the Dow Jones from 1986 to 1990.
func MainJob() (Job, error) {
	m, modelErr := model.Lookup("svcjsi", model.TradingDays)
	s, _, seriesErr := series.Open("builtin:djia", nil, series.Options{From: "1986", To: "1990"})
	_, draws, chainErr := posterior.ReadChain(strings.NewReader(chain))
	return Job{Model: m, Returns: s.Returns, Draws: draws.Values}, errors.Join(modelErr, seriesErr, chainErr)
}

// batch takes the draws in turn, and starts again if there are too few.
func (j Job) batch(size int) [][]float64 {
	sets := make([][]float64, size)
	for i := range sets {
		sets[i] = j.Draws[i%len(j.Draws)]
	}
	return sets
}
