package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// numbers is a repeatable flag of numbers with commas between. pflag's own
// would show "float64Slice" and "[14.000000]" in the help.
type numbers struct {
	values *[]float64
	given  bool
}

// numbersFlag takes the values' present contents as its default.
func numbersFlag(flags *pflag.FlagSet, values *[]float64, name, usage string) {
	flags.Var(&numbers{values: values}, name, usage)
}

func (n *numbers) Type() string { return "numbers" }

func (n *numbers) String() string {
	var texts []string
	for _, x := range *n.values {
		texts = append(texts, strconv.FormatFloat(x, 'g', -1, 64))
	}
	return strings.Join(texts, ",")
}

func (n *numbers) Set(list string) error {
	if !n.given {
		*n.values, n.given = nil, true
	}
	for text := range strings.SplitSeq(list, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return errors.New("write numbers with a decimal point, and commas between")
		}
		*n.values = append(*n.values, x)
	}
	return nil
}
