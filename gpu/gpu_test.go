package gpu

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu/internal/opencl"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

func open(t *testing.T, m *model.Model, returns []float64, settings Settings) *Likelihood {
	t.Helper()
	devices, err := Devices()
	if err != nil {
		testenv.Missing(t, err.Error())
	}
	if settings.Precision == Double && !devices[0].HasDouble {
		testenv.Missing(t, "the OpenCL device has no double precision")
	}
	if settings.Notify == nil {
		settings.Notify = func(message string) { t.Error(message) }
	}
	l := testenv.Must(NewLikelihood(devices[0], m, returns, settings))
	t.Cleanup(l.Close)
	return l
}

// mostDifference is the nats by which the device may differ from the CPU.
const mostDifference = 0.01

func TestReferenceLikelihoods(t *testing.T) {
	covered := 0
	for _, ref := range reference.Load(t).Likelihoods {
		m, returns := ref.Open(t)
		if !Covers(m) || len(returns) > 2000 {
			continue
		}
		covered++
		for _, precision := range []Precision{Double, Single} {
			t.Run(ref.String()+"_"+precision.String(), func(t *testing.T) {
				t.Parallel()
				l, sets := open(t, m, returns, Settings{Precision: precision}), [][]float64{testenv.Must(m.Set(ref.Params))}
				got, cpu := testenv.Must(l.Evaluate(t.Context(), sets))[0], testenv.Must(l.cpu.Evaluate(t.Context(), sets))[0]
				t.Logf("device minus CPU: %.5f nats", got.LogLikelihood-cpu.LogLikelihood)
				if !testenv.Near(got.LogLikelihood, ref.Loglik, ref.Tolerance) || !testenv.Near(got.LogLikelihood, cpu.LogLikelihood, mostDifference) {
					t.Errorf("got %v; the CPU gives %v and the reference %v", got, cpu, ref.Loglik)
				}
				// Without variance jumps the crash lies deeper than single precision reaches.
				if l.OnDevice() != 1 && (precision == Double || m.Name() == "svcjsi") {
					t.Error("the CPU had to do it")
				}
			})
		}
	}
	if covered == 0 {
		t.Error("the device covers no reference")
	}
}

// batch draws svcjsi's jump parameters from their prior, and simulates a series with a crash.
func batch(count, days int) (*model.Model, [][]float64, []float64) {
	m := testenv.Must(model.Lookup("svcjsi", model.TradingDays))
	prior := testenv.Must(priors.New(m, nil, map[string]float64{"kappa": 5, "theta": 0.03, "sigma": 0.5, "rho": -0.6}))
	var sets [][]float64
	for seed := range uint64(count) {
		sets = append(sets, testenv.Must(prior.Rand(rng.New(seed))))
	}
	var returns []float64
	for _, p := range testenv.Must(model.Simulate(testenv.Must(m.Dynamics(sets[0])), days, rng.New(1))) {
		returns = append(returns, p.Return)
	}
	returns[days/2] = -0.06
	return m, sets, returns
}

func TestBatchesAgreeWithTheCPU(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	m, sets, returns := batch(24, 40)
	const outside = 3
	sets[outside][4] = 2 // Outside the support.
	sets[5][3] = 0.005   // Too many nodes for the device.
	for _, precision := range []Precision{Double, Single} {
		l := open(t, m, returns, Settings{Precision: precision})
		got, want := testenv.Must(l.Evaluate(t.Context(), sets)), testenv.Must(l.cpu.Evaluate(t.Context(), sets))
		for i := range sets {
			if i == outside {
				if got[i].Err == nil || got[i].LogLikelihood != want[i].LogLikelihood {
					t.Errorf("%v, outside the support: got %v, want %v", precision, got[i], want[i])
				}
				continue
			}
			if got[i].Err != nil || !testenv.Near(got[i].LogLikelihood, want[i].LogLikelihood, mostDifference) {
				t.Errorf("%v, set %.3g: got %v, want %v", precision, sets[i], got[i], want[i])
			}
		}
		if l.OnDevice() < len(sets)/2 {
			t.Errorf("%v: only %d sets ran on the device", precision, l.OnDevice())
		}
	}
}

// TestSmallLaunch is small enough for a simulator. It also lowers the device's
// limits, so that the batch is split and every node range takes several tiles.
func TestSmallLaunch(t *testing.T) {
	m, sets, returns := batch(2, 3)
	sets[1][11] = 0 // A constant intensity has a kernel of its own.
	l := open(t, m, returns, Settings{Precision: Single, Grid: dnfcore.Settings{Accuracy: 0.25}})
	device := &l.runner.(*launcher[float32]).device
	device.MaxGroupSize, device.MaxAllocation = 16, 1
	got, want := testenv.Must(l.Evaluate(t.Context(), sets)), testenv.Must(l.cpu.Evaluate(t.Context(), sets))
	for i := range sets {
		if !testenv.Near(got[i].LogLikelihood, want[i].LogLikelihood, mostDifference) || l.OnDevice() != len(sets) {
			t.Errorf("got %v, want %v, with %d on the device", got[i], want[i], l.OnDevice())
		}
	}
	t.Log("ran on", l)
}

func TestKernelsHaveNoRacesOrStrayAccesses(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	command := exec.CommandContext(t.Context(), testenv.Command(t, "oclgrind"), "--data-races", "--uniform-writes", "--check-api",
		os.Args[0], "-test.run", "^TestSmallLaunch$", "-test.v")
	// Oclgrind preloads its library, which a lookup in another library would pass by.
	command.Env = append(os.Environ(), "JUMPVOL_OPENCL_LIBRARY=liboclgrind-rt.so")
	output, err := command.CombinedOutput()
	// Oclgrind says nothing unless it finds a fault, and each report has a place in the kernel.
	if text := string(output); err != nil || !strings.Contains(text, "ran on Oclgrind") || strings.Contains(text, "Kernel:") || strings.Contains(text, "OpenCL runtime error") {
		t.Errorf("%v\n%.3000s", err, text)
	}
}

type broken struct{ runner }

func (broken) run(context.Context, []float64, []layout) ([]outcome, error) {
	return nil, errors.New("out of resources")
}

func TestAFailingDeviceCostsNoValues(t *testing.T) {
	m, sets, returns := batch(4, 10)
	var messages []string
	l := open(t, m, returns, Settings{Notify: func(message string) { messages = append(messages, message) }})
	l.runner = broken{l.runner}
	want := testenv.Must(l.cpu.Evaluate(t.Context(), sets))
	for range 2 {
		got := testenv.Must(l.Evaluate(t.Context(), sets))
		for i := range sets {
			if got[i].Err != nil || got[i] != want[i] {
				t.Errorf("got %v, want %v", got[i], want[i])
			}
		}
	}
	if len(messages) != 1 || !strings.Contains(messages[0], "out of resources") {
		t.Errorf("messages: %q", messages)
	}
}

func TestSmallBatchesStayOnTheCPUIfAsked(t *testing.T) {
	m, sets, returns := batch(1, 4)
	l := open(t, m, returns, Settings{Precision: Single, SmallBatchesOnCPU: true})
	if testenv.Must(l.Evaluate(t.Context(), slices.Repeat(sets, LeastBatch-1))); l.OnDevice() != 0 {
		t.Errorf("%d sets of a small batch ran on the device", l.OnDevice())
	}
	if testenv.Must(l.Evaluate(t.Context(), slices.Repeat(sets, LeastBatch))); l.OnDevice() != LeastBatch {
		t.Errorf("%d sets of a large batch ran on the device", l.OnDevice())
	}
}

func TestACardRanksAboveAnIntegratedGPU(t *testing.T) {
	var names []string
	for _, d := range ranked([]opencl.Device{
		{Name: "CPU", SharesMemory: true, ComputeUnits: 128, GlobalMemory: 64 << 30},
		{Name: "integrated", IsGPU: true, SharesMemory: true, ComputeUnits: 96, GlobalMemory: 26 << 30},
		{Name: "small card", IsGPU: true, ComputeUnits: 128, GlobalMemory: 4 << 30},
		{Name: "card", IsGPU: true, ComputeUnits: 28, GlobalMemory: 12 << 30},
	}) {
		names = append(names, d.Name)
	}
	if want := []string{"card", "small card", "integrated", "CPU"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}
