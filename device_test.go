package jumpvol

import (
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

func TestOnlyASlowSVCJSIRunMentionsADiscreteCardAndOnlyOnce(t *testing.T) {
	card := gpu.Device{Name: "card", IsGPU: true}
	for name, c := range map[string]struct {
		model, device string
		found         gpu.Device
		wait          time.Duration
		mentions      int
	}{
		"slow":       {"svcjsi", "", card, 0, 1},
		"quick":      {"svcjsi", "", card, time.Hour, 0},
		"svyj":       {"svyj", "", card, 0, 0},
		"cpu":        {"svcjsi", "cpu", card, 0, 0},
		"integrated": {"svcjsi", "", gpu.Device{IsGPU: true, IsIntegrated: true}, 0, 0},
		"no GPU":     {"svcjsi", "", gpu.Device{}, 0, 0},
	} {
		var notes strings.Builder
		whole := testenv.Must(newCall(Options{Device: c.device, Note: func(line string) { notes.WriteString(line) }}))
		whole.hint.wait, whole.hint.devices = c.wait, func() ([]gpu.Device, error) { return []gpu.Device{c.found}, nil }
		for range 2 { // as in a batch of two series
			part := whole.apart()
			m := testenv.Must(model.Lookup(c.model, model.TradingDays))
			likelihood := testenv.Must(part.likelihood(m, []float64{0.01}, runstore.Settings{Filter: "dnf"}, sampling))
			if _, onDevice := likelihood.(*gpu.Likelihood); onDevice {
				t.Errorf("%s: the run is on a device", name)
			}
			part.progress(sampler.Progress{Stage: "sampling"})
		}
		if got := strings.Count(notes.String(), "--device gpu"); got != c.mentions {
			t.Errorf("%s: the notes are %q", name, &notes)
		}
	}
}
