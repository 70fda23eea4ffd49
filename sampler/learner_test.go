package sampler_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
	"github.com/jumpvol/jumpvol/series"
)

var methods = []string{"ibis", "storvik", "practical"}

func newLearner(method string, prior *priors.Prior, particles, threads int) (sampler.Learner, error) {
	switch method {
	case "storvik":
		return storvik.New(prior, storvik.Settings{Seed: 1, Particles: particles, Threads: threads})
	case "practical":
		return practical.New(prior, practical.Settings{Seed: 1, Paths: particles, Threads: threads})
	}
	return ibis.New(prior, ibis.Settings{Seed: 1, Particles: particles, Grid: dnfcore.Settings{Threads: threads}})
}

func priorOf(name string, fixed map[string]float64, texts ...string) *priors.Prior {
	var statements []priors.Statement
	for _, text := range texts {
		statements = append(statements, testenv.Must(priors.Parse(text)))
	}
	return testenv.Must(priors.New(testenv.Must(model.Lookup(name, model.TradingDays)), statements, fixed))
}

func learn(l sampler.Learner, returns []float64) (days []sampler.Day) {
	for l.Days() < len(returns) {
		days = append(days, testenv.Must(l.Step(context.Background(), returns)))
	}
	return days
}

func evidenceOf(days []sampler.Day) (sum float64) {
	for _, day := range days {
		sum += day.LogPredictive
	}
	return sum
}

func autumn1987(t *testing.T) []float64 {
	t.Helper()
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987-08-15", To: "1987-11-15"})
	if err != nil {
		t.Fatal(err)
	}
	return data.Returns
}

func TestLearnersMatchTheReferencePosteriors(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	refs := slices.DeleteFunc(reference.Load(t).Posteriors, func(p reference.Posterior) bool { return p.Model != "logsvj" })
	fixed := map[string]float64{"sigma_v": 0.1}
	for _, c := range []struct {
		method, to string
		fixed      map[string]float64
		sds        float64
	}{{"ibis", "1987-10-19", fixed, 0.2}, {"ibis", "2001-12-31", nil, 0.2}, {"storvik", "1987-10-19", fixed, 0.5}, {"practical", "1987-10-19", fixed, 1}} {
		t.Run(c.method+"_"+c.to, func(t *testing.T) {
			if c.to > "1988" || c.method == "practical" {
				testenv.SkipUnlessSlow(t)
			}
			data, prior := reference.SP500(t, "1984", c.to), priorOf("logsvj", c.fixed)
			days := learn(testenv.Must(newLearner(c.method, prior, 0, 0)), data.Returns)
			checked := 0
			for i, day := range days {
				if data.Label(i) == "1987-10-19" && !(day.JumpProbability > 0.99) {
					t.Errorf("the crash is a jump with probability %v", day.JumpProbability)
				}
				for _, ref := range refs {
					if ref.To != data.Label(i) || len(ref.Fix) != len(c.fixed) {
						continue
					}
					checked++
					for k, name := range prior.Names() {
						if want := ref.Parameters[name]; !(math.Abs(day.Parameters[k].Median-want.Median) <= c.sds*want.SD) {
							t.Errorf("%s on %s: got %+v, want %+v", name, ref.To, day.Parameters[k], want)
						}
					}
					if got := evidenceOf(days[:i+1]); c.method != "practical" && !(math.Abs(got-ref.LogEvidence) <= 0.5) {
						t.Errorf("log evidence on %s: got %v, want %v", ref.To, got, ref.LogEvidence)
					}
				}
			}
			if checked == 0 {
				t.Error("no reference applies")
			}
		})
	}
}

func TestGibbsMatchesTheReferencePosteriors(t *testing.T) {
	refs := slices.DeleteFunc(reference.Load(t).Posteriors, func(p reference.Posterior) bool {
		return p.Model != "logsvj" || p.To > "1988" && !testenv.Slow()
	})
	if len(refs) == 0 {
		t.Fatal("no reference applies")
	}
	for _, ref := range refs {
		t.Run(ref.String(), func(t *testing.T) {
			_, returns := ref.Open(t)
			// An ESS of 400 leaves a median an error of 0.06 standard deviations.
			plan := sampler.Plan{Seed: 1, Goal: sampler.Goal{ESS: 400, RHat: 1.02}}
			summaries := testenv.Must(gibbs.Sampler{Plan: plan}.Sample(t.Context(), priorOf("logsvj", ref.Fix), returns)).Draws.Summaries()
			if len(summaries) != len(ref.Parameters) {
				t.Fatalf("got %d parameters, want %d", len(summaries), len(ref.Parameters))
			}
			for _, s := range summaries {
				if want := ref.Parameters[s.Name]; !(math.Abs(s.Median-want.Median) <= 0.2*want.SD) {
					t.Errorf("got %+v, want %+v", s, want)
				}
			}
		})
	}
}

// Gibbs and Metropolis-Hastings share no numerics. The series has zero returns
// and the prior has fixed and unscaled parts, which the conjugate laws treat apart.
func TestGibbsAgreesWithMetropolisHastings(t *testing.T) {
	returns := autumn1987(t)
	returns[5], returns[6], returns[30] = 0, 0, 0
	prior := priorOf("logsvj", map[string]float64{"beta_v": 0.9, "sigma_z": 8}, "mu_z=normal(-1,3)", "lambda=beta(2,50)")
	likelihood := testenv.Must(dnfcore.NewLikelihood(prior.Model(), returns, dnfcore.Settings{}))
	want := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 3000}}.Sample(t.Context(), sampler.Target{Prior: prior, Likelihood: likelihood})).Draws.Summaries()
	summaries := testenv.Must(gibbs.Sampler{Plan: sampler.Plan{Draws: 15000}}.Sample(t.Context(), prior, returns)).Draws.Summaries()
	for i := range prior.Dim() {
		got := summaries[i]
		if !testenv.Near(got.Mean, want[i].Mean, 4*math.Hypot(got.MCSEMean, want[i].MCSEMean)) || !testenv.Near(got.SD, want[i].SD, 4*math.Hypot(got.MCSESD, want[i].MCSESD)) {
			t.Errorf("got %+v, want %+v", got, want[i])
		}
	}
}

func TestLearnersNeverLookAheadAndResumeExactly(t *testing.T) {
	returns, prior := autumn1987(t), priorOf("logsvj", nil)
	returns[10] = 0
	for _, method := range methods {
		t.Run(method, func(t *testing.T) {
			want := learn(testenv.Must(newLearner(method, prior, 100, 1)), returns)
			// The first learner's later data differ, and the second has other threads.
			first, second := testenv.Must(newLearner(method, prior, 100, 3)), testenv.Must(newLearner(method, prior, 100, 2))
			var got []sampler.Day
			for other := append(slices.Clone(returns[:43]), 0.5); first.Days() < 43; {
				got = append(got, testenv.Must(first.Step(t.Context(), other)))
			}
			if err := second.UnmarshalBinary(testenv.Must(first.MarshalBinary())); err != nil {
				t.Fatal(err)
			}
			if got = append(got, learn(second, returns)...); !reflect.DeepEqual(got, want) {
				t.Error("the days differ")
			}
			if err := testenv.Must(newLearner(method, prior, 101, 0)).UnmarshalBinary(testenv.Must(first.MarshalBinary())); !errors.Is(err, sampler.ErrCheckpoint) {
				t.Errorf("with other particles: %v", err)
			}
			if _, err := second.Step(t.Context(), returns); !errors.Is(err, sampler.ErrPastTheEnd) {
				t.Errorf("past the end: %v", err)
			}
		})
	}
}

// onCPU stands in for a GPU.
type onCPU struct {
	model   *model.Model
	returns []float64
	batches int
}

func (*onCPU) Offloads() bool { return true }

func (d *onCPU) EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error) {
	d.batches++
	return testenv.Must(dnfcore.NewLikelihood(d.model, d.returns[:days], dnfcore.Settings{Unchecked: true})).Evaluate(ctx, sets)
}

func TestIBISGivesTheBatchEvidenceForEveryModel(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	returns := autumn1987(t)[:35]
	for _, name := range reference.DiscreteModels() {
		t.Run(name, func(t *testing.T) {
			m := testenv.Must(model.Lookup(name, model.TradingDays))
			// Two free parameters keep both Monte Carlo errors under 0.08 nats.
			fixed := map[string]float64{}
			for i, value := range reference.Typical(m, returns) {
				if i != 0 && i != 2 {
					fixed[m.ParameterNames()[i]] = value
				}
			}
			prior, device := priorOf(name, fixed), &onCPU{model: m, returns: returns}
			likelihood := testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Unchecked: true}))
			want := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 200}}.Sample(t.Context(), sampler.Target{Prior: prior, Likelihood: likelihood})).Evidence.Log
			if got := evidenceOf(learn(testenv.Must(ibis.New(prior, ibis.Settings{Particles: 600, Device: device})), returns)); !testenv.Near(got, want, 0.35) || device.batches == 0 {
				t.Errorf("got %v, want %v; %d batches on the device", got, want, device.batches)
			}
		})
	}
}

func TestConjugateMethodsNameAnAlternative(t *testing.T) {
	for want, prior := range map[string]*priors.Prior{
		"logsvj alone":           priorOf("sv", nil),
		"lambda=beta(A,B)":       priorOf("logsvj", nil, "lambda=uniform(0,0.1)"),
		"sigma_v^2=invgamma":     priorOf("logsvj", nil, "sigma_v=halfnormal(1)"),
		"normal(MEAN,FACTOR*sig": priorOf("logsvj", nil, "mu_z=normal(0,1)"),
	} {
		for _, method := range methods[1:] {
			if _, err := newLearner(method, prior, 0, 0); !errors.Is(err, sampler.ErrUnsupported) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "ibis") {
				t.Errorf("%s: got %v, want %q", method, err, want)
			}
		}
		if err := gibbs.Check(prior); !errors.Is(err, sampler.ErrUnsupported) || !strings.Contains(err.Error(), "--sampler mh") {
			t.Errorf("gibbs: %v", err)
		}
	}
}

func TestLearnersNameAMissingOrBrokenReturn(t *testing.T) {
	for _, method := range methods {
		l := testenv.Must(newLearner(method, priorOf("logsvj", nil), 70, 1))
		if _, err := l.Step(t.Context(), nil); !errors.Is(err, sampler.ErrPastTheEnd) {
			t.Errorf("%s with no return: got %v", method, err)
		}
		if _, err := l.Step(t.Context(), []float64{math.NaN()}); err == nil || !strings.Contains(err.Error(), "return 1 is NaN") {
			t.Errorf("%s with NaN: got %v", method, err)
		}
	}
}
