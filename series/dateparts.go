package series

import (
	"slices"
	"strconv"
	"strings"
)

// spellOutMonths rewrites 192607 as 1926-07 in a column that steps from month to
// month, so that it is known for dates whatever its heading.
func spellOutMonths(rows []row) {
	column := monthColumn(rows[:min(len(rows), topRows)])
	if column == noColumn {
		return
	}
	for _, r := range rows {
		if cell := trimZeroFraction(r.cell(column)); len(cell) == len("192607") && allDigits(cell) {
			r.cells[column] = cell[:4] + "-" + cell[4:]
		}
	}
}

// monthColumn finds the column in which most steps between numbers of six digits
// are of a month or a quarter. Rows that have another date do not count.
func monthColumn(rows []row) int {
	const leadingColumns = 4
	for column := range leadingColumns {
		var steps, monthly int
		var before string
		for _, r := range rows {
			cell := trimZeroFraction(r.cell(column))
			if len(cell) != len("192607") || !allDigits(cell) || cell == before || len(r.cells) == 1 || slices.ContainsFunc(r.cells, isDate) {
				continue
			}
			if before != "" {
				steps++
				if areMonthsApart(before, cell) {
					monthly++
				}
			}
			before = cell
		}
		if monthly >= 2 && 4*monthly >= 3*steps {
			return column
		}
	}
	return noColumn
}

func areMonthsApart(a, b string) bool {
	from, fromIsMonth := compactMonth(a)
	to, toIsMonth := compactMonth(b)
	months := 12*(to.Year()-from.Year()) + int(to.Month()-from.Month())
	return fromIsMonth && toIsMonth && -3 <= months && months <= 3
}

// joinDateParts makes one column of dates from columns of years, months and days.
func (t *table) joinDateParts() {
	first := t.rows[0].cells
	find := func(names string) int {
		return slices.IndexFunc(t.header, func(heading string) bool {
			return slices.Contains(strings.Fields(names), strings.Join(words(heading), ""))
		})
	}
	year := find("year yr yyyy yy y jahr année annee año ano anno 年")
	month := find("month mon mo mth mnth mm m monat mois mes mês mese 月")
	day := find("day dy dd d dom tag jour día dia giorno 日")
	if year < 0 || month < 0 || slices.ContainsFunc(first, isWrittenDate) {
		return
	}
	join := func(cells []string) string {
		date := trimZeroFraction(cells[year])
		if len(date) <= 2 && allDigits(date) {
			date = strconv.Itoa(fullYear(atoi(date)))
		}
		date += "-" + trimZeroFraction(cells[month])
		if day >= 0 {
			date += "-" + trimZeroFraction(cells[day])
		}
		return date
	}
	// Short names may be tickers, as Y and MO are.
	if !strings.EqualFold(t.name(year), "year") && !isDate(join(first)) {
		return
	}
	for _, r := range t.rows {
		r.cells[year], r.cells[month] = join(r.cells), ""
		if day >= 0 {
			r.cells[day] = ""
		}
	}
}
