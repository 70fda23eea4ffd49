package jumpvol

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/devicechoice"
	"github.com/jumpvol/jumpvol/model"
)

// onDevice serves --device gpu. Without --gpu it takes the first OpenCL device, which is a GPU if there is one.
func (c *call) onDevice(m *model.Model, returns []float64, grid dnfcore.Settings, smallBatchesOnCPU bool) (model.Likelihood, error) {
	var device gpu.Device
	var err error
	// A model that no device covers is refused as such, whatever the machine has.
	if gpu.Covers(m) {
		if device, err = devicechoice.Find(c.GPU); err != nil {
			return nil, badInput(fmt.Errorf("%w\nTo go on without a card, use --device cpu", err))
		}
	}
	likelihood, err := gpu.NewLikelihood(device, m, returns, gpu.Settings{
		Grid: grid, Precision: devicechoice.Precision(c.Precision), SmallBatchesOnCPU: smallBatchesOnCPU,
		Notify: func(message string) { c.note("Device: " + message) },
	})
	if err != nil {
		return nil, badInput(err)
	}
	c.note(fmt.Sprint("Device: ", likelihood))
	c.opened = append(c.opened, likelihood)
	return likelihood, nil
}

// A cardHint is the one mention of --device gpu that a slow run may make. The parts of a call share it.
type cardHint struct {
	// due is nil until there is work that a card might speed up.
	due  atomic.Pointer[time.Time]
	once sync.Once
	// wait is how long that work must last, and devices lists what the machine has.
	wait    time.Duration
	devices func() ([]gpu.Device, error)
}

func newCardHint() *cardHint { return &cardHint{wait: 10 * time.Second, devices: gpu.Devices} }

// stayOnCPU serves --device auto, which never moves work to a card: that could slow a run, and would change its draws.
func (c *call) stayOnCPU(m *model.Model) {
	switch {
	case c.Device != "auto":
	case c.GPU != "" || c.Precision != "":
		c.hint.once.Do(func() { c.note("Device: the CPU. --gpu and --precision take effect with --device gpu.") })
	case m.Name() == "svcjsi" && gpu.Covers(m):
		c.hint.due.CompareAndSwap(nil, new(time.Now().Add(c.hint.wait)))
	}
}

// mentionCard tells of a discrete card once the run has proved slow. Only then is OpenCL loaded.
func (c *call) mentionCard() {
	if due := c.hint.due.Load(); due == nil || c.Note == nil || time.Now().Before(*due) {
		return
	}
	c.hint.once.Do(func() {
		if devices, err := c.hint.devices(); err == nil && devices[0].IsDiscrete() {
			c.note(fmt.Sprintf("This run is on the CPU. --device gpu would use the %s, and bayes devices --test says whether that pays.", devices[0].Name))
		}
	})
}

// onCPUOnly refuses --device gpu for a method that cannot use one.
func (c *call) onCPUOnly(method string) error {
	if c.Device == "gpu" {
		return fmt.Errorf("%s runs on the CPU only: leave out --device gpu", method)
	}
	return nil
}

// releaseDevices says how much work the call's devices took, and frees them.
func (c *call) releaseDevices() {
	for _, likelihood := range c.opened {
		c.note(fmt.Sprintf("Device: it computed %d likelihoods, and handed %d back to the CPU.", likelihood.OnDevice(), likelihood.HandedBack()))
		likelihood.Close()
	}
	c.opened = nil
}
