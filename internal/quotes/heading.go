package quotes

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/jumpvol/jumpvol/internal/contract"
)

// A role is what a column's heading says that it holds.
type role int

const (
	noRole role = iota
	strikeRole
	expiryRole
	daysRole
	yearsRole
	kindRole
	contractRole // a code such as SPX130620C01500000
	underlyingRole
	spotRole
	indexRole // a spot that outranks the other
	styleRole
	morningRole
	lastTradeRole
	quoteDateRole
	bidRole
	askRole
	// The single prices follow, the best first.
	midRole
	settlementRole
	priceRole
	lastRole
)

// spellings are headings in lower case, with letters alone.
var spellings = map[role]string{
	strikeRole: "strike strikes strikeprice strikeprc strikepx strk k exerciseprice basispreis ausübungspreis prixdexercice preciodeejercicio",
	expiryRole: "expiry expiries expiration expirydate expirationdate expiredate expires exp expdate exdate expirydt expirdate maturity maturitydate " +
		"verfall verfallstag verfallsdatum fälligkeit échéance echeance vencimiento scadenza",
	daysRole:       "days dte daystoexpiry daystoexpiration daystoexp daystomaturity expirydays maturitydays calendardays tage",
	yearsRole:      "years yearstoexpiry yearstomaturity expiryyears maturityyears",
	kindRole:       "type optiontype opttype optiontyp cp pc cpflag callput putcall putcallind callorput putorcall right kind typ tipo",
	contractRole:   "contractsymbol contractname contract optionsymbol option symbol instrument instrumentname description",
	underlyingRole: "underlying underlyingsymbol underlyingticker ticker root actsymbol secid basiswert",
	spotRole:       "spot spotprice underlyingprice underlyinglast underlyingclose underlyingvalue stockprice activeunderlyingprice",
	indexRole:      "indexprice",
	styleRole:      "style exercisestyle exercisetype optionstyle",
	morningRole:    "amsettlement ampm settlementtime",
	lastTradeRole:  "lasttradedate",
	quoteDateRole:  "date cfdate timestamp quotedate quotedatetime datadate tradedate valuationdate asof asofdate datum",
	bidRole:        "bid bidprice bidpx pxbid bestbid bestbidprice cfbid bideod geld geldkurs",
	askRole:        "ask askprice askpx pxask bestask bestaskprice cfask askeod offer offerprice bestoffer brief briefkurs",
	midRole:        "mid midprice midpoint pxmid mark markprice",
	settlementRole: "settle settlement settleprice settlementprice settlepr abrechnungspreis",
	priceRole:      "price prices optionprice premium close closeprice cfclose preis prix precio",
	lastRole:       "last lastprice lastsale pxlast cflast ltp",
}

// A heading is a column's role, and the kind of option if it names one.
type heading struct {
	role role
	kind kind
	// bare says that it names the kind and nothing else.
	bare bool
}

var (
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	bracketed = regexp.MustCompile(`\s*[(\[][^)\]]*[)\]]$`)
)

func words(text string) []string {
	spaced := strings.ToLower(camelHump.ReplaceAllString(text, "$1 $2"))
	return strings.FieldsFunc(spaced, func(r rune) bool { return !unicode.IsLetter(r) })
}

var rolesBySpelling = contract.BySpelling(spellings)

func roleOf(key string) role { return rolesBySpelling[key] }

// kindOf reads a word for a call or a put.
func kindOf(word string) kind {
	switch strings.ToLower(word) {
	case "c", "call", "calls", "ce":
		return call
	case "p", "put", "puts", "pe":
		return put
	}
	return noKind
}

// readHeading ignores letter case, punctuation, digits and a unit in brackets.
func readHeading(name string) heading {
	h := readWords(words(name))
	if h.role == noRole && !strings.Contains(name, "%") {
		return readWords(words(bracketed.ReplaceAllString(name, "")))
	}
	return h
}

func readWords(parts []string) heading {
	key := strings.Join(parts, "")
	if role := roleOf(key); role != noRole {
		return heading{role: role}
	}
	if kind := kindOf(key); kind != noKind {
		return heading{role: priceRole, kind: kind, bare: true}
	}
	// The kind may come first or last, as in call_bid, CBID and bid.c.
	for cut := 1; cut < len(key); cut++ {
		first, second := key[:cut], key[cut:]
		if kind := kindOf(first); kind != noKind && roleOf(second) >= bidRole {
			return heading{role: roleOf(second), kind: kind}
		}
		if kind := kindOf(second); kind != noKind && roleOf(first) >= bidRole {
			return heading{role: roleOf(first), kind: kind}
		}
	}
	return heading{}
}

// A headerSearch looks for a row that names a price, and the strike or the contract. It remembers what the likeliest other row lacked.
type headerSearch struct {
	lacking   string
	mostNamed int
}

func (s *headerSearch) isHeader(cells []string) bool {
	var hasStrike, hasSymbol, hasPrice, hasBare bool
	named := 0
	for _, cell := range cells {
		h := readHeading(cell)
		// A title may have such cells as "Bid: 1554.1".
		if h.role == noRole || strings.Contains(cell, ":") && strings.ContainsFunc(cell, unicode.IsDigit) {
			continue
		}
		named++
		hasStrike, hasSymbol = hasStrike || h.role == strikeRole, hasSymbol || h.role == contractRole
		hasBare, hasPrice = hasBare || h.bare, hasPrice || h.role >= bidRole && !h.bare
	}
	if named > max(s.mostNamed, 1) {
		s.mostNamed, s.lacking = named, "strike"
		if hasStrike || hasSymbol {
			s.lacking = "bid and ask, or price"
		}
	}
	return hasStrike && (hasPrice || hasBare) || hasPrice && (hasSymbol || hasBare)
}

func isSymbol(cell string) bool {
	_, is := contract.Parse(cell)
	return is
}
