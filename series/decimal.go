package series

import (
	"fmt"
	"strings"
)

// markVotes is what cells say about their decimal mark.
type markVotes struct {
	point, comma int // cells that are numbers with this mark only
	unmarked     int // cells that are the same number with either
	ambiguous    row // the first cell, such as 1,234, that is a different number with each
}

func (v *markVotes) add(line int, cell string) {
	p, withPoint := parseNumber(cell, DecimalPoint)
	c, withComma := parseNumber(cell, DecimalComma)
	switch {
	case withPoint && !withComma:
		v.point++
	case withComma && !withPoint:
		v.comma++
	case withPoint && p == c:
		v.unmarked++
	case withPoint && (v.ambiguous.cells == nil || strings.Contains(cell, ",") && !strings.Contains(v.ambiguous.cells[0], ",")):
		v.ambiguous = row{line, []string{cell}}
	}
}

// findDecimalMark asks the column, then the rest of the table, then the format.
// A cell that disagrees with the answer is refused later, by its line.
func findDecimalMark(t table, column int, format Format) (DecimalMark, error) {
	var own markVotes
	for _, r := range t.rows {
		own.add(r.line, r.cells[column])
	}
	switch {
	case own.comma > own.point:
		return DecimalComma, nil
	case own.point > 0 || own.ambiguous.cells == nil:
		return DecimalPoint, nil
	}
	cell := own.ambiguous.cells[0]
	pointed := strings.Contains(cell, ".")
	if pointed && format.Sheet != "" {
		return DecimalPoint, nil
	}
	var all markVotes
	for _, r := range t.rows[:min(len(t.rows), topRows)] {
		for _, cell := range r.cells {
			all.add(r.line, cell)
		}
	}
	switch {
	case all.comma > 0 && all.point == 0:
		return DecimalComma, nil
	case all.point > 0 && all.comma == 0 && format.Sheet == "",
		// With a point in every price, the returns do not depend on what it means.
		pointed && (format.Separator == "," || format.Separator != ";" && own.unmarked == 0):
		return DecimalPoint, nil
	}
	p, _ := parseNumber(cell, DecimalPoint)
	c, _ := parseNumber(cell, DecimalComma)
	return DetectDecimal, fmt.Errorf("line %d: %.40q could have a decimal mark or a thousands separator: give --decimal point if it is %g, or --decimal comma if it is %g",
		own.ambiguous.line, cell, p.value, c.value)
}
