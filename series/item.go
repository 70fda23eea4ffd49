package series

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Item is one regressor of a list such as [Options.Regressors].
type Item struct {
	// Name is what stands before the equals sign, or else the column as typed.
	Name string
	// Expression is the column within its functions, which are in lower case and
	// without spaces: "log(lag(VIX))".
	Expression string
}

// IsKnown reports whether a day's value is known the day before: the expression has lag(…), or known(…), by which the user says so.
func (i Item) IsKnown() bool {
	r, err := parseExpression(i.Expression)
	return err == nil && (r.lags > 0 || r.isMarked)
}

// ParseItems reads a list with commas between its items. An item is COLUMN or
// NAME=EXPRESSION, where an expression wraps a column in log(…), lag(…) and known(…). An
// item that is given twice, in any letter case, is kept once. An empty list has
// no items.
func ParseItems(list string) ([]Item, error) {
	regressors, err := parseRegressors(list)
	if err != nil {
		return nil, err
	}
	var items []Item
	for _, r := range regressors {
		items = append(items, r.Item)
	}
	return items, nil
}

// A regressor is an item taken apart. Logs and lags commute, so only their
// numbers matter.
type regressor struct {
	Item
	column     string
	logs, lags int
	// isMarked says that known(…) wraps it, which changes no value.
	isMarked bool
}

func (r regressor) hasValuesOf(other regressor) bool {
	return strings.EqualFold(r.column, other.column) && r.logs == other.logs && r.lags == other.lags && r.isMarked == other.isMarked
}

func parseRegressors(list string) ([]regressor, error) {
	var regressors []regressor
	for text := range strings.SplitSeq(list, ",") {
		if text = tidy(text); text == "" {
			continue
		}
		r, err := parseRegressor(text)
		if err != nil {
			return nil, fmt.Errorf("the regressor %q %w", text, err)
		}
		earlier := slices.IndexFunc(regressors, func(other regressor) bool { return strings.EqualFold(other.Name, r.Name) })
		if earlier < 0 {
			regressors = append(regressors, r)
		} else if !r.hasValuesOf(regressors[earlier]) {
			return nil, fmt.Errorf("the name %q stands for both %s and %s: give each regressor a name of its own",
				r.Name, regressors[earlier].Expression, r.Expression)
		}
	}
	return regressors, nil
}

func parseRegressor(text string) (regressor, error) {
	name, expression, named := strings.Cut(text, "=")
	if !named {
		expression = text
	}
	r, err := parseExpression(expression)
	r.Name = tidy(name)
	if !named && r.logs+r.lags == 0 {
		r.Name = r.column
	}
	switch {
	case err != nil:
		return regressor{}, err
	case r.Name == "" || !named && r.logs+r.lags > 0:
		return regressor{}, fmt.Errorf("needs a name for its parameter: write NAME=EXPRESSION, such as x=%s", r.Expression)
	}
	return r, nil
}

func parseExpression(text string) (regressor, error) {
	r := regressor{column: tidy(text)}
	var opening, closing string
	for {
		function, rest, isCall := strings.Cut(r.column, "(")
		function = strings.ToLower(tidy(function))
		if !isCall || function != "log" && function != "lag" && function != "known" {
			break
		}
		argument, closed := strings.CutSuffix(rest, ")")
		if !closed || strings.Count(argument, "(") != strings.Count(argument, ")") {
			return regressor{}, errors.New("is not understood: log(…), lag(…) and known(…) each wrap one column or one another, as in x=log(lag(VIX)), and two lags are lag(lag(VIX))")
		}
		switch function {
		case "log":
			r.logs++
		case "lag":
			r.lags++
		default:
			r.isMarked = true
		}
		opening += function + "("
		closing += ")"
		r.column = tidy(argument)
	}
	if r.column == "" {
		return regressor{}, errors.New("names no column: write COLUMN or NAME=EXPRESSION, such as x=log(lag(VIX))")
	}
	r.Expression = opening + r.column + closing
	return r, nil
}
