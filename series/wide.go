package series

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Columns names the series in a file, as [Options.Column] takes them: by position
// where a name is absent or shared. It gives just "" when the file has one obvious
// series, or when o.Column is set. A column that is partly broken is listed, and
// reading it gives its error. The other arguments are those of [Open], and stdin
// is consumed.
func Columns(name string, stdin io.Reader, o Options) ([]string, error) {
	if o.Column != "" {
		return []string{""}, nil
	}
	names, err := listColumns(name, stdin, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", sourceName(name), err)
	}
	return names, nil
}

func listColumns(name string, stdin io.Reader, o Options) ([]string, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	r, err := locate(name, stdin)
	if err != nil {
		return nil, err
	}
	defer r.Close() //nolint:errcheck // Nothing was written.
	t, err := load(r, o, &Reading{})
	if err != nil {
		return nil, err
	}
	if t, err = t.where(o.Where); err != nil {
		return nil, err
	}
	date, err := dateColumn(t)
	if err != nil {
		return nil, err
	}
	candidates := slices.DeleteFunc(t.numberColumns(date), func(i int) bool { return o.readsBeside(t.label(i)) })
	found := t.bestNamed(candidates, o.Values)
	if len(found) == 0 {
		return nil, errNoValues
	}
	if len(found) == 1 && len(t.bestNamed(t.numberColumns(date), o.Values)) == 1 {
		return []string{""}, nil
	}
	return t.requests(found), nil
}

// readsBeside reports whether the options name a column as one to read beside the series.
func (o Options) readsBeside(label string) bool {
	names := append(strings.Split(o.Observed, "\n"), o.Realized)
	regressors, _ := parseRegressors(o.Regressors) // Reading each series gives that error.
	for _, r := range regressors {
		if r.lags == 0 { // A series' own past may be a regressor.
			names = append(names, r.column)
		}
	}
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(tidy(name), label) })
}

// requests gives, for each column, a word that selects it and no other.
func (t table) requests(columns []int) []string {
	uses := map[string]int{}
	for i, name := range t.header {
		if name != "" {
			uses[strings.ToLower(t.label(i))]++
		}
	}
	names := make([]string, len(columns))
	for k, i := range columns {
		switch position := strconv.Itoa(i + 1); {
		case t.name(i) != "" && uses[strings.ToLower(t.label(i))] == 1:
			names[k] = t.label(i)
		case uses[position] > 0:
			names[k] = "#" + position
		default:
			names[k] = position
		}
	}
	return names
}
