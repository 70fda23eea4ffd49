package posterior

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	samplerColumns = "lp__,accept_stat__"
	countComment   = "# num_samples = "
	// stanSettings are what Stan's readers need. Of its algorithms only
	// fixed_param lets them do without divergences, tree depths and a step
	// size, which these samplers do not have. Warm-up draws are never stored,
	// and num_warmup says only that there was a warm-up, since cmdstanpy refuses 0.
	// ArviZ reads save_warmup as an integer, so it is 0 and not false.
	stanSettings = "# num_warmup = 1\n# save_warmup = 0\n# thin = 1\n# algorithm = fixed_param\n# metric = none\n"
	// unknownTimes stands where CmdStan gives a chain's times. Chains here are made together, and have none of their own.
	unknownTimes = "# \n#  Elapsed Time: NaN seconds (Warm-up)\n#                NaN seconds (Sampling)\n#                NaN seconds (Total)\n# \n"
)

// WriteChain writes a chain in CmdStan's CSV layout: comments, a header, and a
// row for each draw with lp__, accept_stat__ and the parameters. [ReadChain]
// recovers every number exactly.
//
// Each line of each comment is written after "# ". WriteChain adds the settings
// that describe the rows. Stan's readers also need the comments "model = NAME",
// "id = CHAIN NUMBER" and "seed = SEED".
func WriteChain(w io.Writer, comments []string, names []string, c Chain) error {
	if err := checkNames(names); err != nil {
		return err
	}
	if err := c.checkShape(len(names)); err != nil {
		return err
	}
	// A bufio.Writer keeps its first error for Flush to return.
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(preamble(comments, names, len(c.Values)))
	var row []byte
	for t, draw := range c.Values {
		row = appendNumber(row[:0], c.LogDensity[t])
		row = appendNumber(append(row, ','), c.Acceptance[t])
		for _, x := range draw {
			row = appendNumber(append(row, ','), x)
		}
		row = append(row, '\n')
		_, _ = out.Write(row)
	}
	_, _ = out.WriteString(unknownTimes)
	return out.Flush()
}

func preamble(comments, names []string, draws int) string {
	var text strings.Builder
	lineEnds := strings.NewReplacer("\r\n", "\n# ", "\r", "\n# ", "\n", "\n# ")
	for _, comment := range comments {
		text.WriteString("# " + lineEnds.Replace(comment) + "\n")
	}
	fmt.Fprintf(&text, "# method = sample\n%s%d\n%s", countComment, draws, stanSettings)
	text.WriteString(strings.Join(append([]string{samplerColumns}, names...), ",") + "\n")
	return text.String()
}

func appendNumber(row []byte, x float64) []byte {
	if math.IsInf(x, 1) {
		return append(row, "Inf"...)
	}
	return strconv.AppendFloat(row, x, 'g', -1, 64)
}

func checkNames(names []string) error {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		switch {
		case name == "" || strings.ContainsAny(name, ",\"#\r\n"):
			return fmt.Errorf("parameter name %.40q is empty or holds a comma, a quote, # or a line break", name)
		case strings.HasSuffix(name, "__"):
			return fmt.Errorf("parameter name %.40q ends in __, which marks a sampler's own column", name)
		case seen[name]:
			return fmt.Errorf("parameter name %.40q appears twice", name)
		}
		seen[name] = true
	}
	return nil
}

func (c Chain) checkShape(parameters int) error {
	if len(c.LogDensity) != len(c.Values) || len(c.Acceptance) != len(c.Values) {
		return fmt.Errorf("the chain has %d draws, but %d log densities and %d acceptance statistics",
			len(c.Values), len(c.LogDensity), len(c.Acceptance))
	}
	if t := slices.IndexFunc(c.Values, func(draw []float64) bool { return len(draw) != parameters }); t >= 0 {
		return fmt.Errorf("draw %d has %d values for %d parameter names", t+1, len(c.Values[t]), parameters)
	}
	return nil
}

// ReadChain reads what [WriteChain] wrote. A file cut short within its draws is an
// error: every line must be ended, and the number of draws must be the one that
// the num_samples comment gives, if there is one.
func ReadChain(r io.Reader) (names []string, c Chain, err error) {
	in := bufio.NewReader(r)
	parser := chainParser{promised: -1}
	for number := 1; ; number++ {
		line, err := in.ReadString('\n')
		switch {
		case errors.Is(err, io.EOF) && line == "":
			return parser.finish()
		case errors.Is(err, io.EOF):
			return nil, Chain{}, fmt.Errorf("the chain file is truncated: it stops in the middle of line %d", number)
		case err != nil:
			return nil, Chain{}, fmt.Errorf("reading the chain file: %w", err)
		}
		if err := parser.parse(strings.TrimRight(line, "\r\n")); err != nil {
			return nil, Chain{}, fmt.Errorf("the chain file is damaged: line %d: %w", number, err)
		}
	}
}

// chainParser gathers a chain line by line.
type chainParser struct {
	promised int      // the draws that the comments announce, or -1
	columns  []string // nil until the header
	chain    Chain
}

func (p *chainParser) parse(line string) error {
	switch {
	case line == "":
	case line[0] == '#':
		// The last count wins: WriteChain puts its own after the caller's comments.
		if text, ok := strings.CutPrefix(line, countComment); ok {
			if n, err := strconv.Atoi(text); err == nil {
				p.promised = n
			}
		}
	case p.columns == nil:
		if !strings.HasPrefix(line+",", samplerColumns+",") {
			return fmt.Errorf("the header is %.40q, which does not start with %s", line, samplerColumns)
		}
		p.columns = strings.Split(line, ",")
		return checkNames(p.columns[2:])
	default:
		return p.parseDraw(strings.Split(line, ","))
	}
	return nil
}

func (p *chainParser) parseDraw(fields []string) error {
	if len(fields) != len(p.columns) {
		return fmt.Errorf("it has %d values, and the header has %d columns", len(fields), len(p.columns))
	}
	row := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if row[i], err = strconv.ParseFloat(field, 64); err != nil {
			return fmt.Errorf("%s is %.40q, which is not a number", p.columns[i], field)
		}
	}
	p.chain.LogDensity = append(p.chain.LogDensity, row[0])
	p.chain.Acceptance = append(p.chain.Acceptance, row[1])
	p.chain.Values = append(p.chain.Values, row[2:])
	return nil
}

func (p *chainParser) finish() ([]string, Chain, error) {
	switch draws := len(p.chain.Values); {
	case p.columns == nil:
		return nil, Chain{}, errors.New("the chain file is empty or truncated: it has no header line")
	case draws < p.promised:
		return nil, Chain{}, fmt.Errorf("the chain file is truncated: it holds %d of its %d draws", draws, p.promised)
	case p.promised >= 0 && draws > p.promised:
		return nil, Chain{}, fmt.Errorf("the chain file is damaged: it holds %d draws, but announces %d", draws, p.promised)
	}
	return p.columns[2:], p.chain, nil
}
