package devicecheck

import (
	"context"
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/gpu"
)

const (
	// These are in nats. The CPU's own grid errs by up to 0.2 on a few of the draws, and by under 0.05 on 97% of them.
	mostDifference, mostMeanDifference = 0.2, 0.05
	// leastGain is the speed, in units of the CPU's, that is clear of the noise in one timing.
	leastGain = 1.25
)

// A Verdict is that on a device in one precision.
type Verdict struct {
	Precision string `json:"precision"`
	// Right says that the device computed some likelihoods, and that all were the CPU's.
	Right bool `json:"right"`
	// Pays says that it was also clearly faster, in a batch of a size that a run would give it.
	Pays    bool   `json:"pays"`
	Finding string `json:"finding"`
}

// judge takes the batches that were measured, and the error that ended them, if any.
func judge(precision gpu.Precision, batches []Batch, err error) Verdict {
	var difference, meanDifference, computed float64
	var fastest, fastestLarge Batch
	for _, b := range batches {
		difference = max(difference, float64(b.Difference))
		meanDifference = max(meanDifference, float64(b.MeanDifference))
		computed += 1 - b.HandedBack
		if fastest.Sets == 0 || b.Ratio() > fastest.Ratio() {
			fastest = b
		}
		if b.Sets >= gpu.LeastBatch && (fastestLarge.Sets == 0 || b.Ratio() > fastestLarge.Ratio()) {
			fastestLarge = b
		}
	}
	v := Verdict{Precision: precision.String()}
	right := fmt.Sprintf("Right, to %.4f nats", difference)
	switch {
	case err != nil && !errors.Is(err, context.DeadlineExceeded):
		v.Finding = "Failed: " + err.Error()
	case len(batches) == 0:
		v.Finding = "Not checked: it was too slow to compile and finish one likelihood in the time allowed. Use the CPU."
	case !(difference <= mostDifference && meanDifference <= mostMeanDifference):
		v.Finding = fmt.Sprintf("Wrong: it differs from the CPU by up to %.3g nats, and by %.3g on average in a batch. Do not use it.", difference, meanDifference)
	case computed == 0:
		v.Finding = "Not checked: it handed every set back to the CPU. Use the CPU."
	case fastestLarge.Sets > 0 && fastestLarge.Ratio() >= leastGain:
		v.Right, v.Pays = true, true
		v.Finding = fmt.Sprintf("%s, and it pays: %.1f times the CPU's speed in batches of %d. Use --device gpu --precision %v.",
			right, fastestLarge.Ratio(), fastestLarge.Sets, precision)
	default:
		v.Right = true
		v.Finding = fmt.Sprintf("%s, but it does not pay: at best %.2g times the CPU's speed. Use the CPU.", right, fastest.Ratio())
	}
	return v
}
