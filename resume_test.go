package jumpvol_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// A quote is a row of a vendor's file.
type quote struct {
	date        time.Time
	price, news float64
}

// quotes follow the Dow from a first price.
func quotes(count int, price float64) (all []quote) {
	dow := djia("1990", "1992")
	for t := range count {
		price *= math.Exp(dow.Returns[t])
		all = append(all, quote{dow.Dates[t], price, math.Sin(float64(t))})
	}
	return all
}

func scaled(all []quote, factor float64) []quote {
	all = slices.Clone(all)
	for t := range all {
		all[t].price *= factor
	}
	return all
}

func mistyped(all []quote, day int, by float64) []quote {
	all = slices.Clone(all)
	all[day].price += by
	return all
}

func fileOf(all []quote) string {
	text := "Date,High,Low,Close,News\n"
	for _, q := range all {
		text += fmt.Sprintf("%s,%.2f,%.2f,%.2f,%.3f\n", q.date.Format(time.DateOnly), q.price*(1.006+0.003*q.news), q.price*0.995, q.price, q.news)
	}
	return text
}

// With nothing free there is no check against mh, which would take most of the time.
var (
	allKnown = jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": -9.5, "phi": 0.9, "sigma": 0.2}}
	oneFree  = jumpvol.Model{Name: "logsvj", Fixed: map[string]float64{"alpha_v": 0, "beta_v": 0.95, "sigma_v": 0.2, "mu_z": -2, "sigma_z": 3}}
)

// A deskRun is a stored run, which after its start is given nothing but files.
type deskRun struct {
	t     *testing.T
	dir   string
	notes string
}

func startRun(t *testing.T, all []quote, m jumpvol.Model, method string, read series.Options) *deskRun {
	t.Helper()
	r := &deskRun{t: t, dir: t.TempDir()}
	data := testenv.Must(jumpvol.ReadFor(r.dir, "-", strings.NewReader(fileOf(all)), m, read))
	o := jumpvol.LearnOptions{Method: method, Particles: 30, Storage: jumpvol.Storage{Out: r.dir, NoReport: true}}
	o.Seed = new(uint64(5))
	if method == "practical" {
		o.Iterations, o.Lag = 1, 5
	}
	anyway(jumpvol.Learn(t.Context(), data, m, o))
	return r
}

func (r *deskRun) copied(t *testing.T) *deskRun {
	other := &deskRun{t: t, dir: t.TempDir()}
	testenv.Must(0, os.CopyFS(other.dir, os.DirFS(r.dir)))
	return other
}

func (r *deskRun) learn(ctx context.Context, all []quote, o jumpvol.LearnOptions) error {
	data, err := jumpvol.ReadFor(r.dir, "-", strings.NewReader(fileOf(all)), jumpvol.Model{}, series.Options{})
	if err != nil {
		return err
	}
	r.notes = ""
	o.Storage = jumpvol.Storage{Out: r.dir, Resume: true, NoReport: true}
	o.Note = func(line string) { r.notes += line + "\n" }
	if _, err = jumpvol.Learn(ctx, data, jumpvol.Model{}, o); errors.Is(err, jumpvol.ErrNotConverged) {
		return nil
	}
	return err
}

func (r *deskRun) resume(all []quote) error {
	return r.learn(r.t.Context(), all, jumpvol.LearnOptions{})
}

func (r *deskRun) rewind(all []quote) error {
	return r.learn(r.t.Context(), all, jumpvol.LearnOptions{Rewind: true})
}

func (r *deskRun) file(name string) []byte {
	return testenv.Must(os.ReadFile(filepath.Join(r.dir, name)))
}

func (r *deskRun) wantSameAs(whole *deskRun) {
	r.t.Helper()
	for _, name := range []string{"track.csv", "days.bin", "returns.csv"} {
		if !bytes.Equal(r.file(name), whole.file(name)) {
			r.t.Errorf("%s is not the whole run's, after:\n%s", name, r.notes)
		}
	}
	summary := func(dir string) []byte {
		return testenv.Must(anyway(jumpvol.Open(r.t.Context(), dir, jumpvol.OpenOptions{})).MarshalJSON())
	}
	if got, want := summary(r.dir), summary(whole.dir); !bytes.Equal(got, want) {
		r.t.Errorf("got the summary\n%s\nwant\n%s", got, want)
	}
}

func (r *deskRun) wantNote(text string) {
	r.t.Helper()
	if !strings.Contains(r.notes, text) {
		r.t.Errorf("want %q among the notes:\n%s", text, r.notes)
	}
}

func (r *deskRun) olderCheckpoints() (names []string) {
	for _, path := range testenv.Must(filepath.Glob(filepath.Join(r.dir, "checkpoint-*"))) {
		names = append(names, filepath.Base(path))
	}
	return names
}

func TestRewindingGivesTheWholeRun(t *testing.T) {
	all := quotes(43, 100)
	for _, method := range []string{"ibis", "storvik", "practical"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			// The check against mh is of day 40 or later, so it has seen the mistake.
			r := startRun(t, mistyped(all, 36, 4), oneFree, method, series.Options{})
			before := r.file("run.json")
			wantInputError(t, r.resume(all), "add --rewind")
			if !bytes.Equal(r.file("run.json"), before) {
				t.Error("a refusal changed the run")
			}
			testenv.Must(0, r.rewind(all))
			r.wantNote("after 32 days")
			whole := startRun(t, all, oneFree, method, series.Options{})
			r.wantSameAs(whole)
			check := func(r *deskRun) string {
				_, text, _ := strings.Cut(string(r.file("run.json")), "cross_check")
				return text
			}
			if check(r) == "" || check(r) != check(whole) {
				t.Errorf("got the check %s, want %s", check(r), check(whole))
			}
		})
	}
}

func TestRewindingTakesEveryKindOfCorrection(t *testing.T) {
	all := quotes(111, 100)
	without := slices.Delete(slices.Clone(all), 70, 71)
	otherNews := slices.Clone(all)
	otherNews[96].news = 2
	m := jumpvol.Model{Name: "logsv", Terms: jumpvol.Terms{Regressors: []string{"x=lag(News)"}}}
	m.Fixed = map[string]float64{"mu": -9.5, "phi": 0.9, "sigma": 0.2, "b_x": 0.001}
	for name, c := range map[string]struct {
		old, corrected []quote
		note           string
	}{
		"a cent":             {all, mistyped(all, 97, 0.01), "after 96 days"},
		"a day earlier":      {all, mistyped(all, 96, 0.01), "after 64 days"},
		"an old price":       {all, mistyped(all, 5, 1), "to the start"},
		"a column":           {all, otherNews, "after 96 days"},
		"a deleted day":      {all, without, "after 64 days"},
		"an inserted day":    {without, all, "after 64 days"},
		"a shorter file":     {all, all[:90], "after 64 days"},
		"up to a checkpoint": {all, all[:97], "after 96 days, with 0 to learn"},
		"earlier days":       {all[9:], all, "to the start"},
	} {
		t.Run(name, func(t *testing.T) {
			r := startRun(t, c.old, m, "ibis", series.Options{})
			wantInputError(t, r.resume(c.corrected), "add --rewind")
			testenv.Must(0, r.rewind(c.corrected))
			r.wantNote(c.note)
			r.wantSameAs(startRun(t, c.corrected, m, "ibis", series.Options{}))
		})
	}
}

func TestDailyUpdatesKeepTheCheckpointsOfAWholeRun(t *testing.T) {
	all := quotes(135, 100)
	r, whole := startRun(t, all[:120], allKnown, "ibis", series.Options{}), startRun(t, all, allKnown, "ibis", series.Options{})
	for end := 121; end <= len(all); end++ {
		testenv.Must(0, r.resume(all[end-3:end]))
	}
	r.wantSameAs(whole)
	want := []string{"checkpoint-128.bin", "checkpoint-64.bin", "checkpoint-96.bin"}
	if !slices.Equal(r.olderCheckpoints(), want) || !slices.Equal(whole.olderCheckpoints(), want) {
		t.Errorf("got %v daily and %v whole, want %v", r.olderCheckpoints(), whole.olderCheckpoints(), want)
	}

	// A checkpoint of other data is passed over.
	other := startRun(t, mistyped(all, 9, 1), allKnown, "ibis", series.Options{})
	testenv.Must(0, os.WriteFile(filepath.Join(r.dir, want[0]), other.file(want[0]), 0o600))
	testenv.Must(0, r.rewind(mistyped(all, 133, 1)))
	r.wantNote("after 96 days")
}

// Each file in turn cannot be written, which stops the work just where a kill would.
func TestAnInterruptedRewindGoesOn(t *testing.T) {
	all := quotes(111, 100)
	m := jumpvol.Model{Name: "logsv", Terms: jumpvol.Terms{Regressors: []string{"News"}}}
	m.Fixed = map[string]float64{"mu": -9.5, "phi": 0.9, "sigma": 0.2, "b_News": 0.001}
	old := startRun(t, all, m, "ibis", series.Options{})
	for _, day := range []int{20, 70} {
		corrected := slices.Delete(slices.Clone(all), day, day+1)
		whole := startRun(t, corrected, m, "ibis", series.Options{})
		// The run alone has the first days, even when it goes back to its start.
		shortened := corrected[10:]
		for _, name := range []string{"run.json", "checkpoint.bin", "columns.csv", "returns.csv", "rounding.bin", "checkpoint-96.bin"} {
			r := old.copied(t)
			obstacle := filepath.Join(r.dir, "."+name+".partial")
			testenv.Must(0, os.MkdirAll(filepath.Join(obstacle, "full"), 0o700))
			if r.rewind(shortened) == nil {
				t.Fatalf("%s was not written", name)
			}
			testenv.Must(0, os.RemoveAll(obstacle))
			back := r.copied(t)
			testenv.Must(0, r.rewind(shortened))
			r.wantSameAs(whole)
			testenv.Must(0, back.rewind(all))
			back.wantSameAs(old)
		}
		r := old.copied(t)
		ctx, cancel := context.WithCancel(t.Context())
		o := jumpvol.LearnOptions{Rewind: true, Options: jumpvol.Options{Progress: func(sampler.Progress) { cancel() }}}
		if err := r.learn(ctx, shortened, o); !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v, want an interruption", err)
		}
		testenv.Must(0, r.resume(shortened))
		r.wantSameAs(whole)
	}
}

func TestResumingFollowsAFileThatDropsItsOldestDays(t *testing.T) {
	all := quotes(90, 100)
	joined := filepath.Join(t.TempDir(), "joined.csv")
	writeJoined := func(all []quote) {
		testenv.Must(0, os.WriteFile(joined, []byte(strings.Replace(fileOf(all), "High,Low,Close,News", "a,b,c,Far", 1)), 0o600))
	}
	m := jumpvol.Model{Name: "logsv", Terms: jumpvol.Terms{Regressors: []string{"x=lag(lag(lag(News)))", "y=lag(Far)"}}}
	m.Fixed = map[string]float64{"mu": -9.5, "phi": 0.9, "sigma": 0.2, "b_x": 0.001, "b_y": 0.002}
	read := series.Options{From: all[4].date.Format(time.DateOnly), With: joined}
	writeJoined(all)
	whole, old := startRun(t, all, m, "ibis", read), startRun(t, all[:70], m, "ibis", read)

	wantInputError(t, old.resume(all[75:]), "lag of the first return")
	for _, firstJoined := range []int{0, 40, 55} {
		writeJoined(all[firstJoined:])
		r := old.copied(t)
		testenv.Must(0, r.resume(all[40:]))
		r.wantSameAs(whole)
	}

	plain := startRun(t, all[:70], allKnown, "ibis", series.Options{})
	wantInputError(t, plain.resume(all[75:]), "do not overlap")
	wantInputError(t, plain.rewind(all[69:]), "do not overlap")
	wantInputError(t, plain.resume(mistyped(all, 50, 1)[40:]), "add --rewind")
	wantInputError(t, plain.rewind(mistyped(all, 40, 1)[40:]), "starts earlier")
	another := slices.Clone(all)
	for t := range another {
		another[t].price = all[len(all)-1-t].price
	}
	wantInputError(t, plain.rewind(another), "most days differ")
}

func TestRebasedPricesAreTheSamePast(t *testing.T) {
	for _, price := range []float64{2, 11, 3000} {
		all := quotes(80, price)
		r := startRun(t, all[:60], allKnown, "ibis", series.Options{})
		for i, factor := range []float64{0.987, 0.987, 0.9, 0.31, 7.3} {
			kept := r.file("returns.csv")
			rebased := scaled(all, factor)[3*i : 62+i]
			wantInputError(t, r.resume(mistyped(rebased, 30, 0.04*max(1, factor))), rebased[30].date.Format(time.DateOnly))
			testenv.Must(0, r.resume(rebased))
			r.wantNote("the run keeps its own")
			if now := r.file("returns.csv"); !bytes.HasPrefix(now, kept) || len(now) == len(kept) {
				t.Errorf("at %g times %g the returns became\n%s", price, factor, now)
			}
		}
	}
}

func TestARebasedRangeIsTheSamePast(t *testing.T) {
	all := quotes(45, 20)
	m := jumpvol.Model{Name: "logsv", Terms: jumpvol.Terms{Realized: "range"}}
	m.Fixed = map[string]float64{"mu": -9.5, "phi": 0.9, "sigma": 0.2, "rv_bias": 0, "rv_noise": 0.7, "rv_return": 0.1}
	r := startRun(t, all[:40], m, "ibis", series.Options{})
	rebased := scaled(all, 0.49)
	testenv.Must(0, r.resume(rebased))
	rebased[20].news += 3
	wantInputError(t, r.resume(rebased), `the column "range"`)
}

func TestAResumptionThatCannotWriteKeepsTheReport(t *testing.T) {
	all := quotes(30, 100)
	r := startRun(t, all[:28], allKnown, "ibis", series.Options{})
	report := filepath.Join(r.dir, "report.html")
	testenv.Must(0, os.WriteFile(report, nil, 0o600))
	testenv.Must(0, os.MkdirAll(filepath.Join(r.dir, ".run.json.partial", "full"), 0o700))
	if r.resume(all) == nil {
		t.Fatal("run.json was not written")
	}
	if _, err := os.Stat(report); err != nil {
		t.Errorf("the run is as it was, but not its report: %v", err)
	}
}

// halted repeats the price before a day, on so many days.
func halted(all []quote, day, days int) []quote {
	all = slices.Clone(all)
	for t := day; t < day+days; t++ {
		all[t].price = all[day-1].price
	}
	return all
}

func TestAHaltIsNoCalmAndDailyUpdatesThroughItGiveTheWholeRun(t *testing.T) {
	all := halted(quotes(90, 100), 60, 12)
	m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": 0, "phi": 0.98, "sigma": 0.3}}
	r := startRun(t, all[:60], m, "ibis", series.Options{})
	risk := func() float64 {
		return firstRisks(t, anyway(jumpvol.Open(t.Context(), r.dir, jumpvol.OpenOptions{})), jumpvol.ForecastOptions{})[0].ValueAtRisk
	}
	before := risk()
	for end := 61; end <= 75; end++ {
		testenv.Must(0, r.resume(all[:end]))
		if end == 63 || end == 72 {
			if got := risk(); got != before {
				t.Errorf("%d repeats took the value at risk from %v to %v", end-60, before, got)
			}
			r.wantNote("repeated prices are left out")
		}
		r.wantSameAs(startRun(t, all[:end], m, "ibis", series.Options{}))
	}
	// A file may also have dropped the days up to the middle or the end of the halt.
	for _, first := range []int{62, 70} {
		later := r.copied(t)
		testenv.Must(0, later.resume(all[first:]))
		if whole := startRun(t, all, m, "ibis", series.Options{}); !bytes.Equal(later.file("track.csv"), whole.file("track.csv")) {
			t.Errorf("a file from day %d gave another track", first)
		}
	}
}
