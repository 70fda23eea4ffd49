package main

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestCalibrationHoldsAndAPlantedFaultIsCaught(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	for _, s := range []study{
		{model: "logsv", method: "mh"}, {model: "logsvj", method: "gibbs"}, {model: "logsvj", method: "ibis"},
		{model: "logsvj", method: "mh", dropJacobian: true},
	} {
		s.replications, s.days, s.seed, s.ess = 40, 30, 1, 2*kept
		if r := testenv.Must(s.run(t.Context())); r.passes() == s.dropJacobian {
			t.Errorf("%+v gave %+v", s, r)
		}
	}
}

// In this series the variance starts next to zero, far from Feller's condition.
func TestSVCJConvergesFromATinyFirstVariance(t *testing.T) {
	testenv.SkipUnlessSlow(t)
	s := study{model: "svcj", method: "mh", days: 60, seed: 1}
	if r := testenv.Must(s.replicate(t.Context(), testenv.Must(s.prior()), 14)); r.shortfall != "" {
		t.Error(r.shortfall)
	}
}
