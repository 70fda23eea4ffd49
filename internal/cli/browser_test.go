package cli_test

import (
	"context"
	_ "embed"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// bayes prepares the command, which TestMain has put on PATH, to run in a folder.
func bayes(t *testing.T, dir string, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "bayes", arguments...)
	command.Dir = dir
	return command
}

// succeed returns the command's standard output.
func succeed(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command.Args, err, &stderr)
	}
	return string(output)
}

// markup is a name that a page must show as text. It is also too long for a phone's line.
const markup = `<img src=x onerror=alert(1)>&amp;a_name_with_no_place_at_which_to_break_it`

// A browserPage is a page to open, with the fewest charts that it must show.
type browserPage struct {
	path   string
	charts int
}

// writePages makes one page of each kind, from data and runs that have markup in their names.
func writePages(t *testing.T, dir string) []browserPage {
	simulated := succeed(t, bayes(t, dir, "simulate", "--model", "logsv", "--params", "mu=0,phi=0.9,sigma=0.3", "--days", "120"))
	if err := os.WriteFile(filepath.Join(dir, markup+".csv"), []byte(strings.Replace(simulated, "log_return", "<script>", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	common := []string{markup + ".csv", "--column", "<script>", "--values", "log", "--model", "logsvj", "--no-report", "--out"}
	succeed(t, bayes(t, dir, append([]string{"sample", "--draws", "100"}, append(common, "batch")...)...))
	succeed(t, bayes(t, dir, append([]string{"learn", "--particles", "100"}, append(common, markup)...)...))
	succeed(t, bayes(t, dir, "report", "batch"))
	succeed(t, bayes(t, dir, "report", "batch", markup, "--out", "both"))
	succeed(t, bayes(t, dir, "backtest", markup, "--out", "backtest.html"))
	for name, text := range map[string]string{
		"stress.toml": "[[scenario]]\nname = '" + markup + "'\nspot-move = -0.1\njump-scale = 2\n",
		"book.csv":    "type,strike,expiry,quantity\nput,95,30,-1000000\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	succeed(t, bayes(t, dir, "smile", "batch", "--draws", "10", "--days", "14,91", "--scenarios", "stress.toml", "--positions", "book.csv", "--out", "scenarios.html"))
	return []browserPage{{"scenarios.html", 6}, {"batch/report.html", 25}, {"both/report.html", 50}, {"backtest.html", 3}}
}

// layoutFaults is a script that lists what is clipped, overflows or is too small to read.
//
//go:embed testdata/layout.js
var layoutFaults string

func TestPagesInABrowser(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	chromium, dir := testenv.Command(t, "chromium"), t.TempDir()
	pages := writePages(t, dir)

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium))
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	var lock sync.Mutex
	var faults, requests []string
	err := chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				requests = append(requests, e.Request.URL)
			}
		case *cdplog.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		case *runtime.EventExceptionThrown:
			faults = append(faults, e.ExceptionDetails.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	var addresses []string
	for _, page := range pages {
		address := "file://" + filepath.Join(dir, page.path)
		addresses = append(addresses, address)
		if err := chromedp.Do(ctx, chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		checkLayout(ctx, t, page)
	}
	lock.Lock()
	defer lock.Unlock()
	if faults != nil || !slices.Equal(requests, addresses) {
		t.Errorf("faults: %v; requests: %v, want only %v", faults, requests, addresses)
	}
}

// checkLayout measures the open page on a desk's screen, on phones, and on A4 paper within its margins.
func checkLayout(ctx context.Context, t *testing.T, page browserPage) {
	type findings struct {
		Charts int
		Faults []string
		Text   string
	}
	views := []struct {
		media string
		width int64
	}{{"screen", 1280}, {"screen", 390}, {"screen", 360}, {"print", 715}}
	for _, view := range views {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(view.width, 800)); err != nil {
			t.Fatal(err)
		}
		if _, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: view.media}); err != nil {
			t.Fatal(err)
		}
		got, err := chromedp.Run(ctx, chromedp.Evaluate[findings](layoutFaults))
		if err != nil {
			t.Fatal(err)
		}
		if got.Charts < page.charts || len(got.Faults) > 0 {
			t.Errorf("%s, %v: %d charts, want %d; faults: %q", page.path, view, got.Charts, page.charts, got.Faults)
		}
		if !strings.Contains(got.Text, markup) {
			t.Errorf("%s, %v: the name with markup is not shown as text", page.path, view)
		}
	}
}
