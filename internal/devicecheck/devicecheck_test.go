package devicecheck

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A posterior's log-likelihoods spread by about √(parameters/2), which sets scattered by hand do not.
func TestTheDrawsAreOfThePosterior(t *testing.T) {
	job := testenv.Must(MainJob())
	names, _, _ := posterior.ReadChain(strings.NewReader(chain))
	if !slices.Equal(names, job.Model.ParameterNames()) || len(job.Draws) != 256 || len(job.Returns) != 1264 {
		t.Fatalf("%d draws of %v, on %d returns", len(job.Draws), names, len(job.Returns))
	}
	likelihood := testenv.Must(dnfcore.NewLikelihood(job.Model, job.Returns, dnfcore.Settings{Unchecked: true}))
	for i, e := range testenv.Must(likelihood.Evaluate(t.Context(), job.batch(16))) {
		// The log evidence is 4001.9, and the maximum about 20 nats above it.
		if e.Err != nil || !testenv.Near(e.LogLikelihood, 4014, 12) {
			t.Errorf("draw %d: %v", i+1, e)
		}
	}
}

// A pretender is a device that looks up the CPU's values, and may spoil them.
type pretender struct {
	values     []model.Evaluation
	spoil      func(p *pretender, values []model.Evaluation)
	handedBack int
	notify     func(string)
}

func (p *pretender) EvaluateFirst(_ context.Context, _ int, sets [][]float64) ([]model.Evaluation, error) {
	values := slices.Repeat(p.values, len(sets))[:len(sets)]
	p.spoil(p, values)
	return values, nil
}

func (p *pretender) HandedBack() int { return p.handedBack }
func (*pretender) Close()            {}

func TestVerdicts(t *testing.T) {
	job := testenv.Must(MainJob())
	job.Returns, job.Draws = job.Returns[:20], job.Draws[:3]
	cpu := testenv.Must(dnfcore.NewLikelihood(job.Model, job.Returns, dnfcore.Settings{Unchecked: true}))
	values := testenv.Must(cpu.Evaluate(t.Context(), job.Draws))
	for finding, spoil := range map[string]func(*pretender, []model.Evaluation){
		"Right":                func(*pretender, []model.Evaluation) {},
		"up to 0.1 nats":       func(_ *pretender, v []model.Evaluation) { v[len(v)-1].LogLikelihood += 0.1 },
		"up to NaN nats":       func(_ *pretender, v []model.Evaluation) { v[0].LogLikelihood = math.NaN() },
		"Wrong":                func(_ *pretender, v []model.Evaluation) { v[0].Err = errors.New("no value") },
		"handed every set":     func(p *pretender, v []model.Evaluation) { p.handedBack += len(v) },
		"Failed: out of order": func(p *pretender, _ []model.Evaluation) { p.notify("out of order") },
		"too slow":             func(*pretender, []model.Evaluation) { <-t.Context().Done() },
	} {
		var sizes []int
		check := Check{
			Job: job, Precisions: []gpu.Precision{gpu.Single}, Limit: time.Hour, Measured: func(b Batch) { sizes = append(sizes, b.Sets) },
			Open: func(_ gpu.Precision, _ dnfcore.Settings, notify func(string)) (Device, error) {
				return &pretender{values: values, spoil: spoil, notify: notify}, nil
			},
		}
		if finding == "too slow" {
			check.Limit = 100 * time.Millisecond
		}
		v := testenv.Must(check.Run(t.Context()))[0]
		if !strings.Contains(v.Finding, finding) || v.Right != (finding == "Right") {
			t.Errorf("got %+v, want %q", v, finding)
		}
		if v.Right && !slices.Equal(sizes, []int{1, 4, 16, 64, 256, 1024, 4096}) {
			t.Errorf("batches of %v", sizes)
		}
	}
}

func TestADevicePaysOnlyInBatchesThatARunWouldGiveIt(t *testing.T) {
	batch := func(sets int, ratio float64) Batch { return Batch{Sets: sets, DeviceRate: ratio, CPURate: 1} }
	for _, c := range []struct {
		batches []Batch
		pays    bool
	}{
		{[]Batch{batch(16, 0.1), batch(256, 3), batch(1024, 0.9)}, true},
		{[]Batch{batch(16, 3), batch(256, 1.1)}, false},
		{[]Batch{batch(1, 3)}, false},
	} {
		// Running out of time after some batches is no failure.
		if v := judge(gpu.Single, c.batches, context.DeadlineExceeded); !v.Right || v.Pays != c.pays {
			t.Errorf("%v: got %+v", c.batches, v)
		}
	}
}
