package cli

import (
	"github.com/jumpvol/jumpvol/internal/report"
)

// A warningLog holds an invocation's warnings, each once.
type warningLog struct {
	all []string
	// shown counts those that are on standard error.
	shown int
}

func (l *warningLog) add(warnings ...string) { l.all = report.AppendNew(l.all, warnings...) }

// warn adds warnings, and shows them at once.
func (a *app) warn(warnings ...string) {
	a.warnings.add(warnings...)
	a.showWarnings()
}

func (a *app) showWarnings() {
	log := &a.warnings
	for ; log.shown < len(log.all); log.shown++ {
		a.advise("warning: " + log.all[log.shown])
	}
}
