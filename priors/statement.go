package priors

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Statement gives one parameter its prior. Its text is NAME=FAMILY(ARGUMENTS):
//
//	kappa=lognormal(ln(4),1)
//	theta=gamma(shape=2,rate=50)
//	sigma_z^2=invgamma(2.25,25)
//	mu_z=normal(-2,sqrt(0.5)*sigma_z)
//
// The families are normal(mean,sd), lognormal(meanlog,sdlog), halfnormal(scale),
// uniform(lower,upper), beta(a,b[,lower,upper]), gamma(shape,rate),
// invgamma(shape,scale) and exponential(rate).
type Statement struct {
	Parameter string
	// Squared says that the law is that of the parameter's square.
	Squared bool
	Family  string
	// Arguments are in the family's order, defaults included.
	Arguments []float64
	// ScaledBy names a parameter that multiplies a normal's sd, or is empty.
	ScaledBy string
}

var (
	statementPattern = regexp.MustCompile(`^\s*(\w+)\s*(\^\s*2)?\s*[=~]\s*([\w -]+?)\s*(?:\((.*)\))?\s*$`)
	keywordPattern   = regexp.MustCompile(`^([a-z]+)(?:\s*=\s*|\s+)(.+)$`)
	functionPattern  = regexp.MustCompile(`^(ln|log|sqrt)\s*(?:\((.*)\)|\s(.*))$`)
	namePattern      = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
)

// Parse reads a statement.
func Parse(text string) (Statement, error) {
	s, err := parse(strings.ToLower(text))
	if err != nil {
		return Statement{}, fmt.Errorf("prior %q: %w", text, err)
	}
	return s, nil
}

func parse(text string) (Statement, error) {
	parts := statementPattern.FindStringSubmatch(text)
	if parts == nil {
		return Statement{}, errors.New("write it as NAME=FAMILY(ARGUMENTS), such as kappa=lognormal(1.4,1)")
	}
	f, err := findFamily(parts[3])
	if err != nil {
		return Statement{}, err
	}
	s := Statement{Parameter: parts[1], Squared: parts[2] != "", Family: f.name}
	fields := strings.Split(parts[4], ",")
	required := len(f.arguments) - len(f.defaults)
	if parts[4] == "" || len(fields) != required && len(fields) != len(f.arguments) {
		return Statement{}, fmt.Errorf("it takes the form %s", f.form())
	}
	for i, field := range fields {
		value, err := s.parseArgument(f, i, strings.TrimSpace(field))
		if err != nil {
			return Statement{}, err
		}
		s.Arguments = append(s.Arguments, value)
	}
	s.Arguments = append(s.Arguments, f.defaults[len(fields)-required:]...)
	return s, f.check(s.Arguments)
}

// parseArgument reads [KEYWORD=]NUMBER[*PARAMETER], or a parameter alone.
func (s *Statement) parseArgument(f *family, i int, text string) (float64, error) {
	reciprocal := false
	if parts := keywordPattern.FindStringSubmatch(text); parts != nil && !functionPattern.MatchString(text) {
		reciprocal = parts[1] == "scale" && f.arguments[i] == "rate"
		if parts[1] != f.arguments[i] && !reciprocal {
			return 0, fmt.Errorf("argument %d is %s, not %s, in %s", i+1, f.arguments[i], parts[1], f.form())
		}
		text = parts[2]
	}
	if f.arguments[i] == "sd" {
		number, name, isProduct := strings.Cut(text, "*")
		if !isProduct {
			number, name = "1", text
		}
		name = strings.TrimSpace(name)
		if namePattern.MatchString(name) {
			s.ScaledBy = name
			text = strings.TrimSpace(number)
		}
	}
	value, err := parseNumber(text)
	if reciprocal {
		value = 1 / value
	}
	return value, err
}

func parseNumber(text string) (float64, error) {
	number, apply := text, func(x float64) float64 { return x }
	if parts := functionPattern.FindStringSubmatch(text); parts != nil {
		number = strings.TrimSpace(parts[2] + parts[3])
		apply = math.Log
		if parts[1] == "sqrt" {
			apply = math.Sqrt
		}
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number: write one such as 0.5, ln(4) or sqrt(2)", text)
	}
	return apply(value), nil
}

// String writes the statement with its arguments named. [Parse] reads it back exactly.
func (s Statement) String() string {
	f, err := findFamily(s.Family)
	var arguments []string
	for i, value := range s.Arguments {
		text := strconv.FormatFloat(value, 'g', -1, 64)
		if err == nil && i < len(f.arguments) {
			text = f.arguments[i] + "=" + text
		}
		arguments = append(arguments, text)
	}
	name, scale := s.Parameter, ""
	if s.Squared {
		name += "^2"
	}
	if s.ScaledBy != "" {
		scale = "*" + s.ScaledBy
	}
	return fmt.Sprintf("%s=%s(%s%s)", name, s.Family, strings.Join(arguments, ","), scale)
}
