package cli

import (
	"fmt"
	"os"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/jumpvol/jumpvol/sampler"
)

// logInterval is the time between lines of progress, where there is no terminal.
const logInterval = 10 * time.Second

// A progress shows each stage as a bar on a terminal, and as a line now and then elsewhere.
type progress struct {
	app      *app
	terminal bool

	stage  string
	logged time.Time
	bars   *mpb.Progress
	bar    *mpb.Bar
}

func (a *app) newProgress() *progress {
	file, ok := a.stderr.(*os.File)
	return &progress{app: a, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (p *progress) update(now sampler.Progress) {
	if now.Stage == "" {
		p.finish()
		p.stage = ""
		return
	}
	isNew := now.Stage != p.stage
	p.stage = now.Stage
	if p.terminal {
		if isNew {
			p.startBar(now)
		}
		p.bar.SetTotal(int64(max(now.Total, now.Done)), false)
		p.bar.SetCurrent(int64(now.Done))
		return
	}
	if isNew || time.Since(p.logged) > logInterval {
		line := now.Stage
		if now.Total > 0 {
			line = fmt.Sprintf("%s: %d of about %d", now.Stage, now.Done, now.Total)
		}
		p.app.note(line)
		p.logged = time.Now()
	}
}

func (p *progress) startBar(first sampler.Progress) {
	p.finish()
	p.bars = mpb.New(mpb.WithOutput(p.app.stderr), mpb.WithWidth(30))
	name := mpb.PrependDecorators(decor.Name(first.Stage, decor.WCSyncSpaceR))
	if first.Total == 0 {
		p.bar = p.bars.New(0, mpb.NopStyle(), name, mpb.AppendDecorators(decor.CurrentNoUnit("%d likelihoods")))
		return
	}
	started := time.Now()
	timeLeft := decor.Any(func(s decor.Statistics) string {
		done := s.Current - int64(first.Done)
		if done <= 0 {
			return ""
		}
		left := time.Duration(float64(time.Since(started)) * float64(s.Total-s.Current) / float64(done))
		return fmt.Sprintf(", %v left", left.Round(time.Second))
	})
	p.bar = p.bars.AddBar(0, name, mpb.AppendDecorators(decor.CountersNoUnit("%d of %d"), timeLeft))
}

// finish clears the bar.
func (p *progress) finish() {
	if p.bar != nil {
		p.bar.Abort(true)
		p.bars.Wait()
		p.bar = nil
	}
}
