package gpu

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// A simulated processor takes its latency for a batch, and a round for every width
// of sets in it. It only reports that time, so these tests read no clock.
type simulated struct {
	latency, round time.Duration
	width          int
	// bias is added to its values.
	bias   float64
	failed bool

	batches        []int
	busy           time.Duration
	opened, closed int
}

// card does a set in a hundred times a core's time, but 896 at once.
func card() *simulated {
	return &simulated{latency: 20 * time.Millisecond, round: 200 * time.Millisecond, width: 896}
}

func cores(count int) *simulated { return &simulated{round: 2 * time.Millisecond, width: count} }

func valueOf(set []float64) float64 { return -50 * (set[0] - 0.1) * (set[0] - 0.1) }

func (s *simulated) of(sets int) time.Duration {
	return s.latency + s.round*time.Duration((sets+s.width-1)/s.width)
}

func (s *simulated) timed(ctx context.Context, _ int, sets [][]float64) ([]model.Evaluation, time.Duration, error) {
	results := make([]model.Evaluation, len(sets))
	for i, set := range sets {
		results[i].LogLikelihood = valueOf(set) + s.bias
	}
	s.batches = append(s.batches, len(sets))
	s.busy += s.of(len(sets))
	return results, s.of(len(sets)), ctx.Err()
}

func (s *simulated) BatchSize() int { return s.width }
func (*simulated) String() string   { return "simulated" }
func (s *simulated) OnDevice() int  { return len(s.batches) }
func (s *simulated) Offloads() bool { return !s.failed }
func (s *simulated) Close()         { s.closed++ }

// A machine is an Auto on simulated processors.
type machine struct {
	*Auto
	t           *testing.T
	cores, card *simulated
	messages    []string
}

func newMachine(t *testing.T, cpu *simulated, devices ...*simulated) *machine {
	m := &machine{t: t, cores: cpu, card: devices[0]}
	m.Auto = newAuto(cpu, 1000, Settings{
		Grid: dnfcore.Settings{Threads: cpu.width}, Notify: func(message string) { m.messages = append(m.messages, message) },
	})
	m.open = func() (opened []candidate) {
		for _, d := range devices {
			d.opened++
			opened = append(opened, d)
		}
		return opened
	}
	return m
}

// run evaluates batches of a size, checks every value, and returns how long each processor worked on the last.
func (m *machine) run(batches, size int) (cpu, device time.Duration) {
	m.t.Helper()
	sets := make([][]float64, size)
	for i := range sets {
		sets[i] = []float64{float64(i) / float64(size)}
	}
	for range batches {
		cpu, device = m.cores.busy, m.card.busy
		results := testenv.Must(m.Evaluate(m.t.Context(), sets))
		for i, set := range sets {
			if results[i].LogLikelihood != valueOf(set) {
				m.t.Fatalf("set %d of %d: got %v, want %v", i, size, results[i], valueOf(set))
			}
		}
	}
	return m.cores.busy - cpu, m.card.busy - device
}

func TestAutoTriesTheDeviceAtItsWidthOnAnyNumberOfCores(t *testing.T) {
	for _, count := range []int{1, 2, 3, 8, 16} {
		m := newMachine(t, cores(count), card())
		if m.run(7, 124); m.card.opened != 0 {
			t.Errorf("%d cores: a short run opened the device", count)
		}
		if m.run(3, 124); !slices.Contains(m.card.batches, m.card.width) || m.BatchSize() <= m.card.width {
			t.Errorf("%d cores: the device had %v, and the batch size is %d", count, m.card.batches, m.BatchSize())
		}
	}
}

func TestAutoKeepsBothBusyAndSmallBatchesOnTheCPU(t *testing.T) {
	m := newMachine(t, cores(4), card())
	m.run(10, 124)
	for _, size := range []int{1, 4, 16, 124, 400} {
		if _, device := m.run(1, size); device != 0 {
			t.Errorf("the device took %v of a batch of %d, which the CPU does in %v", device, size, m.cores.of(size))
		}
	}
	for _, size := range []int{m.BatchSize(), 1000, 20_000} {
		cpu, device := m.run(1, size)
		if !testenv.Near(device.Seconds()/cpu.Seconds(), 1, 0.1) || max(cpu, device) >= m.cores.of(size)/2 {
			t.Errorf("a batch of %d took the CPU %v and the device %v; the CPU alone takes %v", size, cpu, device, m.cores.of(size))
		}
	}
}

func TestAutoSharesOneLongBatch(t *testing.T) {
	m := newMachine(t, cores(4), card())
	if cpu, _ := m.run(1, 50_000); cpu >= m.cores.of(50_000)/2 {
		t.Errorf("the CPU worked for %v of %v", cpu, m.cores.of(50_000))
	}
}

func TestAutoFollowsAChangeOfSpeed(t *testing.T) {
	m := newMachine(t, cores(4), card())
	m.run(2, 20_000)
	m.card.round *= 3
	if cpu, device := m.run(6, 20_000); !testenv.Near(device.Seconds()/cpu.Seconds(), 1, 0.15) {
		t.Errorf("a slower device works for %v, and the CPU for %v", device, cpu)
	}
	m.card.round *= 20
	if _, device := m.run(2, 5000); device != 0 || m.BatchSize() != 1 {
		t.Errorf("a stalled device works for %v, and the batch size is %d", device, m.BatchSize())
	}
	m.card.round = card().round
	if _, device := m.run(5, 5000); device == 0 {
		t.Error("a device that has recovered stays idle")
	}
}

func TestAutoJudgesASlowDeviceAgainButNotForever(t *testing.T) {
	busy := newMachine(t, cores(4), card())
	busy.card.round *= 50
	if busy.run(10, 124); busy.card.opened != 1 || busy.BatchSize() != 1 {
		t.Errorf("opened %d times; batch size %d", busy.card.opened, busy.BatchSize())
	}
	if busy.run(400, 124); busy.card.opened != 1 {
		t.Errorf("%d trials took %v of a run of %v", busy.card.opened, busy.card.busy, busy.cores.busy)
	}
	busy.card.round = card().round
	if busy.run(1000, 124); busy.BatchSize() == 1 {
		t.Error("one bad trial lost the device")
	}
	slow := newMachine(t, cores(4), card())
	slow.card.round *= 50
	slow.run(1000, 1000)
	if c := slow.card; slow.Offloads() || c.opened != mostTrials || c.closed != c.opened || slices.Max(c.batches) > leastBatch {
		t.Errorf("a slow device: %+v", c)
	}
}

func TestAutoTakesTheFastestCandidateThatIsRight(t *testing.T) {
	for _, bias := range []float64{1, math.NaN()} {
		wrong, slower, faster := card(), card(), card()
		wrong.bias, wrong.round, slower.round = bias, time.Millisecond, 2*faster.round
		m := newMachine(t, cores(2), wrong, slower, faster)
		if m.run(3, 2000); m.device != candidate(faster) || wrong.closed != 1 || slower.closed != 1 || faster.closed != 0 {
			t.Errorf("bias %v: took %+v", bias, m.device)
		}
		alone := newMachine(t, cores(2), wrong)
		if alone.run(3, 2000); alone.Offloads() || len(alone.messages) != 1 || !strings.Contains(alone.messages[0], "CPU's values") {
			t.Errorf("bias %v: messages %q", bias, alone.messages)
		}
	}
}

func TestAutoLetsGoOfAFailedOrClosedDevice(t *testing.T) {
	for name, end := range map[string]func(*machine){"failed": func(m *machine) { m.card.failed = true }, "closed": (*machine).Close} {
		m := newMachine(t, cores(2), card())
		m.run(2, 2000)
		end(m)
		if _, device := m.run(20, 2000); device != 0 || m.Offloads() || m.BatchSize() != 1 || m.card.opened != 1 || m.card.closed != 1 {
			t.Errorf("%s: %+v", name, m.card)
		}
	}
}

func TestACancelledTrialBlamesNoGPU(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := newMachine(t, cores(2), card())
	m.trial(ctx, 1, [][]float64{{0}}, make([]model.Evaluation, 1))
	if m.messages != nil || m.card.closed != 1 || !m.Offloads() {
		t.Errorf("messages %q; closed %d times", m.messages, m.card.closed)
	}
}

func TestMetropolisHastingsFillsTheDevice(t *testing.T) {
	prior := testenv.Must(priors.New(testenv.Must(model.Lookup("svyj", model.TradingDays)), nil, nil))
	m := newMachine(t, cores(4), card())
	result := testenv.Must(mh.Sampler{}.Sample(t.Context(), sampler.Target{Prior: prior, Likelihood: m}))
	// The trial ends with the first batch of the device's width.
	shares := m.card.batches[slices.Index(m.card.batches, m.card.width)+1:]
	inFullBatches := 0
	for _, share := range shares {
		if share >= m.card.width*9/10 {
			inFullBatches += share
		}
	}
	t.Logf("of %d sets the device had %v", result.Evaluations, shares)
	if len(shares) == 0 || slices.Min(shares) < leastBatch || 3*inFullBatches < result.Evaluations {
		t.Error("the device was not kept full")
	}
}
