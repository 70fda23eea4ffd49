package book

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/series"
)

// A role is what a column holds. Its value is the usual heading.
type role string

const (
	typeRole          role = "type"
	strikeRole        role = "strike"
	expiryRole        role = "expiry"
	daysRole          role = "days"
	quantityRole      role = "quantity"
	longQuantityRole  role = "long quantity"
	shortQuantityRole role = "short quantity"
	multiplierRole    role = "multiplier"
	sideRole          role = "side"
	styleRole         role = "style"
	settlementRole    role = "settlement"
	underlyingRole    role = "underlying"
	symbolRole        role = "symbol"
	// A file may have only one value of these, as all else would be another book.
	currencyRole role = "currency"
	dateRole     role = "date"
	statusRole   role = "status"
	// detailRole tells a broker's positions from the lots that make them up.
	detailRole role = "detail"
	// exoticRole makes an option something that is not priced here.
	exoticRole role = "exotic"
)

// spellings are headings as [plain] gives them.
var spellings = map[role]string{
	typeRole: "type typ optiontype opttype kind right putcall callput putorcall callorput cp pc cpflag putcallind " +
		"assetcategory assetclass assettype sectype securitytype instrumenttype producttype",
	strikeRole:        "strike strikeprice strikepx exerciseprice k basispreis",
	expiryRole:        "expiry expirydate expiration expirationdate expires exp expdate exdate maturity maturitydate verfall",
	daysRole:          "days dte daystoexpiry daystoexpiration daystomaturity expirydays maturitydays",
	quantityRole:      "quantity qty position pos netposition netqty netquantity contracts lots units anzahl",
	longQuantityRole:  "long longqty longquantity longposition",
	shortQuantityRole: "short shortqty shortquantity shortposition",
	multiplierRole:    "multiplier mult contractsize contractmultiplier lotsize pointvalue sharespercontract",
	sideRole:          "side buysell longshort direction bs ls action sign",
	styleRole:         "style exercise exercisestyle exercisetype optionstyle",
	settlementRole:    "settlement settlementtime settlementtype amsettlement ampm",
	underlyingRole:    "underlying underlier underlyingsymbol underlyingticker root rootsymbol basiswert",
	symbolRole:        "symbol ticker instrument instrumentname financialinstrument contract contractsymbol optionsymbol optioncode description",
	currencyRole:      "currency ccy",
	dateRole:          "asof asofdate reportdate positiondate valuationdate",
	statusRole:        "status state",
	detailRole:        "datadiscriminator levelofdetail",
	exoticRole: "barrier barrierlevel barriertype knockin knockout rebate payoff payofftype payout digital binary asian averaging quanto " +
		"cap floor ratio conversionratio bezugsverhältnis deliverable upperstrike lowerstrike",
}

var rolesBySpelling = contract.BySpelling(spellings)

// plain keeps a text's letters, in lower case.
func plain(text string) string { return strings.Join(words(text), "") }

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

// roleOf ignores what a heading says in brackets, as in "Qty (Quantity)".
func roleOf(heading string) role {
	if role, isKnown := rolesBySpelling[plain(heading)]; isKnown {
		return role
	}
	before, _, _ := strings.Cut(heading, "(")
	return rolesBySpelling[plain(before)]
}

// isHeader takes a row that names two columns of a position, so that a refusal can name those that it lacks.
func isHeader(cells []string) bool {
	var roles []role
	for _, cell := range cells {
		if role := roleOf(cell); role != "" && !strings.ContainsAny(cell, "0123456789") && !slices.Contains(roles, role) {
			roles = append(roles, role)
		}
	}
	isKey := func(r role) bool {
		return r == strikeRole || r == quantityRole || r == longQuantityRole || r == symbolRole
	}
	return len(roles) >= 2 && slices.ContainsFunc(roles, isKey) || slices.Contains(roles, strikeRole)
}

// A sheet is a file's records, with the role of each column.
type sheet struct {
	*series.Records
	roles []role
}

// newSheet knows a column by its cells where its heading is strange or has two meanings.
func newSheet(records *series.Records) sheet {
	s := sheet{Records: records}
	for column, heading := range records.Header {
		role, cells := roleOf(heading), slices.DeleteFunc(records.Texts(column), func(cell string) bool { return cell == "" })
		all := func(is func(cell string) bool) bool {
			return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !is(cell) })
		}
		// One letter could mean anything, unless the column has both sides.
		sellAndBuy := slices.ContainsFunc(cells, func(cell string) bool { return signOf(cell) != signOf(cells[0]) })
		switch {
		case all(func(cell string) bool { return signOf(cell) != 0 && (len(cell) > 1 || sellAndBuy) && plain(cell) != "" }):
			role = sideRole
		case role != "":
		case all(func(cell string) bool { return typesByWord[plain(cell)].IsOption() && len(cell) > 1 }):
			role = typeRole
		case all(func(cell string) bool {
			return plain(cell) == string(contract.American) || plain(cell) == string(contract.European)
		}):
			role = styleRole
		case slices.ContainsFunc(cells, func(cell string) bool { return slices.ContainsFunc(words(cell), isExotic) }):
			role = exoticRole
		}
		s.roles = append(s.roles, role)
	}
	return s
}

func isExotic(word string) bool {
	return slices.Contains([]string{"barrier", "knockout", "knockin", "binary", "bermudan", "lookback", "cliquet"}, word)
}

// only gives the records that keep accepts.
func (s sheet) only(keep func(i int) bool) sheet { return sheet{s.Only(keep), s.roles} }

func (s sheet) columns(r role) (columns []int) {
	for column, own := range s.roles {
		if own == r {
			columns = append(columns, column)
		}
	}
	return columns
}

// one finds the column of a role, and gives -1 for none. Two must agree.
func (s sheet) one(r role) (int, error) {
	columns := s.columns(r)
	if columns == nil {
		return -1, nil
	}
	for _, other := range columns[1:] {
		if !slices.Equal(s.Texts(other), s.Texts(columns[0])) {
			return 0, fmt.Errorf("the columns %.40q and %.40q both give the %s: rename one", s.Header[columns[0]], s.Header[other], r)
		}
	}
	return columns[0], nil
}

// texts gives each record's first cell of a role that is not empty.
func (s sheet) texts(r role) []string {
	texts := make([]string, len(s.Lines()))
	for _, column := range slices.Backward(s.columns(r)) {
		for i, cell := range s.Texts(column) {
			if cell != "" {
				texts[i] = cell
			}
		}
	}
	return texts
}

// signOf is −1 for a word that means short, 1 for long, and otherwise 0.
func signOf(cell string) float64 {
	switch word := plain(cell); {
	case cell == "-1", slices.Contains(strings.Fields("short sell sold s sld sellshort selltoopen selltoclose sto stc write written verkauf"), word):
		return -1
	case cell == "1", cell == "+1", slices.Contains(strings.Fields("long buy bought b l bot buytoopen buytoclose bto btc kauf"), word):
		return 1
	}
	return 0
}

// typesByWord has the words that a type may be made of. Those that map to no type say nothing more than that it is an option, or how it is financed.
var typesByWord = contract.BySpelling(map[Type]string{
	Put: "put puts p", Call: "call calls c", Future: "future futures fut forward",
	Underlying: "underlying stock stocks stk share shares etf etfs spot hedge",
	"":         "option options opt optn vanilla listed equity equities index and cash margin american european",
})
