package mh

import (
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// Through 2008, one or two large variance jumps a year fit, and so do sixty small ones. No profile joins the two.
func TestClimbsFindBothKindsOfJump(t *testing.T) {
	m, returns := testenv.Must(model.Lookup("svcj", model.TradingDays)), reference.SP500(t, "2005", "2009").Returns
	r := run{target: density.Target{
		Prior: testenv.Must(priors.New(m, nil, nil)), Guess: m.Guess(returns),
		Likelihood: testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}.Draft())),
	}}
	var rates []float64
	for _, peak := range testenv.Must(r.climb(t.Context(), testenv.Must(r.newSearch(t.Context(), "")))) {
		values, _ := r.target.Prior.Constrain(peak.Point)
		rates = append(rates, values[testenv.Must(m.Index("omega"))])
	}
	if !(slices.Min(rates) < 3 && slices.Max(rates) > 30) {
		t.Errorf("the modes have %.3g jumps a year", rates)
	}
}
