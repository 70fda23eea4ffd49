package harness

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os/exec"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
)

var bayes = flag.String("bayes", "bayes", "the program to run")

// A Sample is what a whole bayes sample command gave.
type Sample struct {
	report.Posterior
	CPUSeconds, LeastESS float64
	// Said holds its warnings, those about the data included.
	Said []string
}

// RunSample runs bayes sample on log returns. Its error is the command's last line.
func RunSample(returns []float64, arguments ...string) (s Sample, err error) {
	var stderr strings.Builder
	command := exec.CommandContext(context.Background(), *bayes, append([]string{"sample", "-", "--values", "log", "--json"}, arguments...)...)
	command.Stdin, command.Stderr = strings.NewReader(strings.Join(Texts(returns), "\n")), &stderr
	output, err := command.Output()
	lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
	if err != nil {
		return s, fmt.Errorf("%w: %s", err, lines[len(lines)-1])
	}
	for _, line := range lines {
		if warning, ok := strings.CutPrefix(line, "warning: "); ok {
			s.Said = append(s.Said, warning)
		}
	}
	if err := json.Unmarshal(output, &s.Posterior); err != nil {
		return s, err
	}
	if len(s.Parameters) == 0 {
		return s, errors.New("the summary has no parameters")
	}
	s.CPUSeconds, s.LeastESS = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), math.Inf(1)
	for _, p := range s.Parameters {
		s.LeastESS = min(s.LeastESS, float64(p.ESSBulk))
	}
	return s, nil
}
