package book

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
)

// A builder fills in a position for each record of a sheet.
type builder struct {
	sheet
	// contracts are nil for records without an option's symbol.
	contracts []*contract.Contract
	// names has each record's underlying, or is empty for it.
	names     []string
	positions []Position
}

// lacks is the error for a record that has nothing in a role.
func (b builder) lacks(i int, r role) error {
	if columns := b.columns(r); columns != nil {
		return fmt.Errorf("line %d has nothing in column %.40q: fill it in", b.positions[i].Line, b.Header[columns[0]])
	}
	return missingColumn(r)
}

// has points to a cell, for an error.
func (b builder) has(i, column int, cell string) string {
	return fmt.Sprintf("line %d has %.40q in column %.40q", b.positions[i].Line, cell, b.Header[column])
}

func (b builder) contradicts(i int, r role) error {
	return fmt.Errorf("line %d: the %s is not that of the symbol: correct one of them", b.positions[i].Line, r)
}

// checkPlain refuses what would make the positions other than plain ones of one book.
func (b builder) checkPlain() error {
	for column, r := range b.roles {
		cells := b.Texts(column)
		for i, cell := range cells {
			isOneOf := func(list string) bool { return slices.Contains(strings.Fields(list), strings.ToLower(cell)) }
			switch {
			case cell == "":
			case r == exoticRole && !isOneOf("0 0.0 0.00 no n false vanilla plain standard"):
				return fmt.Errorf("%s, but only plain puts and calls can be priced: remove the row, or the column if it does not change the option", b.has(i, column, cell))
			case r == statusRole && !isOneOf("open active live filled held ok"):
				return fmt.Errorf("%s, so it may not be held: keep the rows that are with --where, and remove the column if it means something else", b.has(i, column, cell))
			case (r == currencyRole || r == dateRole) && !strings.EqualFold(cell, cmp.Or(cells...)):
				return fmt.Errorf("%s, but an earlier one has %.40q: keep one %s with --where", b.has(i, column, cell), cmp.Or(cells...), r)
			}
		}
	}
	return nil
}

func (b builder) readTypes() error {
	for _, column := range b.columns(typeRole) {
		for i, cell := range b.Texts(column) {
			if err := b.positions[i].takeType(cell); err != nil {
				return err
			}
		}
	}
	strikes, symbols := b.texts(strikeRole), b.texts(symbolRole)
	for i, c := range b.contracts {
		p := &b.positions[i]
		if c != nil {
			bySymbol := map[bool]Type{true: Call, false: Put}[c.Call]
			if p.Type.IsOption() && p.Type != bySymbol {
				return b.contradicts(i, typeRole)
			}
			p.Type = bySymbol
		}
		switch hasStrike := strings.Trim(strikes[i], "0.,") != ""; {
		case p.Type != "" && (p.Type.IsOption() || !hasStrike):
		case p.Type != "":
			return fmt.Errorf("line %d is of type %s, but has a strike: write call or put, or leave the strike empty", p.Line, p.Type)
		case hasStrike || symbols[i] == "":
			return b.lacks(i, typeRole)
		case futureSymbol.MatchString(symbols[i]):
			p.Type = Future
		case len(symbols[i]) <= longestTicker && b.names[i] != "":
			p.Type = Underlying
		default:
			return fmt.Errorf("line %d: %.40q is no option symbol that is known, such as SPX130621P01500000, and %w", p.Line, symbols[i], cmp.Or(b.checkColumns(), b.lacks(i, typeRole)))
		}
	}
	return nil
}

// takeType reads a cell such as "P", "American put" or "Equity and Index Options". A put or a call outranks what it is written on.
func (p *Position) takeType(cell string) error {
	for _, word := range words(cell) {
		t, isKnown := typesByWord[word]
		switch {
		case !isKnown:
			return fmt.Errorf("line %d: the type is %.40q: write call, put, underlying or future", p.Line, cell)
		case t.IsOption() && p.Type.IsOption() && t != p.Type:
			return fmt.Errorf("line %d is both a put and a call: correct it", p.Line)
		case t != "" && !p.Type.IsOption():
			p.Type = t
		case word == string(contract.American) || word == string(contract.European):
			p.Style = contract.Style(word)
		}
	}
	return nil
}

func (b builder) readStrikes() error {
	strikes, err := b.numbers(strikeRole)
	for i, strike := range strikes {
		p, c := &b.positions[i], b.contracts[i]
		switch {
		case !p.Type.IsOption():
		case c != nil && math.Abs(strike/c.Strike-1) > 1e-6:
			return b.contradicts(i, strikeRole)
		case c != nil:
			p.Strike = c.Strike
		case math.IsNaN(strike):
			return b.lacks(i, strikeRole)
		default:
			p.Strike = strike
		}
	}
	return err
}

// readQuantities takes the net one, or else a long and a short one.
func (b builder) readQuantities() error {
	net, netErr := b.numbers(quantityRole)
	long, longErr := b.numbers(longQuantityRole)
	short, shortErr := b.numbers(shortQuantityRole)
	if err := cmp.Or(netErr, longErr, shortErr); err != nil {
		return err
	}
	orZero := func(x float64) float64 {
		if math.IsNaN(x) {
			return 0
		}
		return math.Abs(x)
	}
	for i := range b.positions {
		p, hasSides, difference := &b.positions[i], !math.IsNaN(long[i]) || !math.IsNaN(short[i]), orZero(long[i])-orZero(short[i])
		switch {
		case hasSides && math.Abs(net[i]-difference) > 0:
			return fmt.Errorf("line %d has a quantity of %g, but its long and short ones net to %g: keep one kind of column", p.Line, net[i], difference)
		case hasSides:
			p.Quantity = difference
		case math.IsNaN(net[i]):
			return b.lacks(i, quantityRole)
		default:
			p.Quantity = net[i]
		}
	}
	return nil
}

// readSides makes the quantity of a short position negative.
func (b builder) readSides() error {
	for _, column := range b.columns(sideRole) {
		for i, cell := range b.Texts(column) {
			switch p, sign := &b.positions[i], signOf(cell); {
			case sign == 0:
				return fmt.Errorf("%s: write long or short, or buy or sell", b.has(i, column, cell))
			case sign < 0:
				p.Quantity = -math.Abs(p.Quantity)
			case p.Quantity < 0:
				return fmt.Errorf("line %d is long, but its quantity is %g: correct one of them", p.Line, p.Quantity)
			}
		}
	}
	return nil
}

// readMultipliers gives a listed option its usual one. Contracts on a named underlying are not taken for single units.
func (b builder) readMultipliers() error {
	multipliers, err := b.numbers(multiplierRole)
	countsContracts := slices.ContainsFunc(b.columns(quantityRole), func(column int) bool {
		return plain(b.Header[column]) == "contracts" || plain(b.Header[column]) == "lots"
	})
	for i, multiplier := range multipliers {
		switch p, c := &b.positions[i], b.contracts[i]; {
		case multiplier <= 0:
			return fmt.Errorf("%v has a multiplier of %g: give a positive one", p, multiplier)
		case multiplier > 0:
			p.Multiplier = multiplier
		case c != nil:
			p.Multiplier = c.UsualMultiplier()
		case p.Type == Underlying:
			p.Multiplier = 1
		case p.Type.IsOption() && contract.IsIndex(b.names[i]):
			p.Multiplier = contract.Contract{}.UsualMultiplier()
		case b.columns(multiplierRole) != nil:
			return b.lacks(i, multiplierRole)
		case b.names[i] != "" && (countsContracts || p.Type == Future):
			return fmt.Errorf("%v is in contracts on %.40q, whose size is not known: add a column named multiplier", p, b.names[i])
		default:
			p.Multiplier = 1
		}
	}
	return err
}

// readExpiries prefers a symbol's date to a column's, which may lack the day, and dates to days, which grow stale.
func (b builder) readExpiries() error {
	r := expiryRole
	if b.columns(r) == nil && b.columns(daysRole) != nil {
		r = daysRole
	}
	column, err := b.one(r)
	if err != nil {
		return err
	}
	cells := b.texts(r)
	var unread, checked []int
	for i, c := range b.contracts {
		switch p := &b.positions[i]; {
		case c != nil:
			p.Expiry = c.Expiry
			checked = append(checked, i)
		case cells[i] != "" && p.Type != Underlying:
			unread = append(unread, i)
		case p.Type.IsOption():
			return b.lacks(i, r)
		}
	}
	if column < 0 {
		return nil
	}
	if dates, err := b.at(checked).Dates(column); err == nil && r == expiryRole {
		for k, i := range checked {
			// One of the two may be the Saturday after the other.
			if dates[k].Sub(b.positions[i].Expiry).Abs() > 24*time.Hour {
				return b.contradicts(i, expiryRole)
			}
		}
	}
	return b.readExpiriesOf(unread, column)
}

func (b builder) at(places []int) sheet {
	return b.only(func(i int) bool {
		_, found := slices.BinarySearch(places, i)
		return found
	})
}

func (b builder) readExpiriesOf(places []int, column int) error {
	// Dates that are numbers, such as a spreadsheet's serials, have five digits or more.
	days, err := b.at(places).Numbers(column)
	if b.roles[column] == daysRole || err == nil && !slices.ContainsFunc(days, func(x float64) bool { return x >= 10_000 }) {
		for k, count := range days {
			p := &b.positions[places[k]]
			if p.Days = count; b.roles[column] == expiryRole && count != math.Trunc(count) {
				return fmt.Errorf("line %d: the expiry %g could be in years: give a date or whole days, or name the column days", p.Line, count)
			}
		}
		return err
	}
	dates, err := b.at(places).Dates(column)
	if err != nil {
		return fmt.Errorf("%w. Write every expiry as a date, such as 1987-12-18, or every one in days", err)
	}
	for k, date := range dates {
		b.positions[places[k]].Expiry = date
	}
	return nil
}

// readTerms takes the style of exercise and the time of settlement.
func (b builder) readTerms() error {
	styles, settlements := b.texts(styleRole), b.texts(settlementRole)
	for i, c := range b.contracts {
		p := &b.positions[i]
		if !p.Type.IsOption() {
			continue
		}
		style, err := contract.ParseStyle(styles[i])
		if err != nil {
			return fmt.Errorf("line %d: %w", p.Line, err)
		}
		p.Style = cmp.Or(style, p.Style)
		if c != nil {
			p.Listed, p.Morning = c.UsualStyle(), c.SettlesInTheMorning()
		}
		if morning, isSaid := contract.ParseSettlement(settlements[i]); isSaid {
			p.Morning = morning
		}
	}
	return nil
}
