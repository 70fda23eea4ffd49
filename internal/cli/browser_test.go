package cli_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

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

func TestReportInABrowser(t *testing.T) {
	const markup = `<img src=x onerror=alert(1)>&amp;`
	chromium, dir := testenv.Command(t, "chromium"), t.TempDir()
	simulated := succeed(t, bayes(t, dir, "simulate", "--model", "logsv", "--params", "mu=0,phi=0.9,sigma=0.3", "--days", "120"))
	if err := os.WriteFile(filepath.Join(dir, markup+".csv"), []byte(strings.Replace(simulated, "log_return", "<script>", 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	common := []string{markup + ".csv", "--column", "<script>", "--values", "log", "--model", "logsvj", "--no-report", "--out"}
	succeed(t, bayes(t, dir, append([]string{"sample", "--draws", "100"}, append(common, "batch")...)...))
	succeed(t, bayes(t, dir, append([]string{"learn", "--particles", "100"}, append(common, markup)...)...))
	succeed(t, bayes(t, dir, "report", "batch", markup))

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium))
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	address := "file://" + filepath.Join(dir, "batch", "report.html")
	var lock sync.Mutex
	var faults []string
	sawPage := false
	err := chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if sawPage = sawPage || e.Request.URL == address; e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "request for "+e.Request.URL)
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
	type findings struct {
		Charts, Injected, Overflow int
		Text                       string
	}
	for _, width := range []int64{1280, 360} {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		got, err := chromedp.Run(ctx, chromedp.Evaluate[findings](`({
			charts: [...document.querySelectorAll("figure svg")].filter(svg => svg.getBoundingClientRect().width > 250).length,
			injected: document.querySelectorAll("img, script").length,
			overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
			text: document.querySelector(".verdict").innerText})`))
		if err != nil {
			t.Fatal(err)
		}
		if got.Charts < 40 || got.Injected > 0 || got.Overflow > 0 || !strings.Contains(got.Text, markup) || !strings.Contains(got.Text, "<script>") {
			t.Errorf("at width %d: %+v", width, got)
		}
	}
	lock.Lock()
	defer lock.Unlock()
	if faults != nil || !sawPage {
		t.Errorf("faults: %v; the page's own request was seen: %v", faults, sawPage)
	}
}
