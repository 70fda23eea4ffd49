package quotes

import (
	"regexp"
	"strings"
	"unicode"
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
	strikeRole: "strike strikes strikeprice strikepx strk k exerciseprice basispreis ausübungspreis prixdexercice preciodeejercicio",
	expiryRole: "expiry expiries expiration expirydate expirationdate expiredate expires exp expdate exdate expirydt maturity maturitydate " +
		"verfall verfallstag verfallsdatum fälligkeit échéance echeance vencimiento scadenza",
	daysRole:       "days dte daystoexpiry daystoexpiration daystoexp daystomaturity expirydays maturitydays calendardays tage",
	yearsRole:      "years yearstoexpiry yearstomaturity expiryyears maturityyears",
	kindRole:       "type optiontype opttype optiontyp cp pc cpflag callput putcall callorput putorcall right kind typ tipo",
	contractRole:   "contractsymbol contractname contract optionsymbol option symbol",
	underlyingRole: "underlying underlyingsymbol underlyingticker ticker actsymbol secid basiswert",
	spotRole:       "spot spotprice underlyingprice underlyinglast underlyingclose underlyingvalue stockprice activeunderlyingprice",
	quoteDateRole:  "date quotedate quotedatetime datadate tradedate valuationdate asof asofdate datum",
	bidRole:        "bid bidprice bidpx pxbid bestbid bideod geld geldkurs",
	askRole:        "ask askprice askpx pxask bestask askeod offer offerprice bestoffer brief briefkurs",
	midRole:        "mid midprice midpoint pxmid mark markprice",
	settlementRole: "settle settlement settleprice settlementprice settlepr abrechnungspreis",
	priceRole:      "price prices optionprice premium close closeprice preis prix precio",
	lastRole:       "last lastprice lastsale pxlast ltp",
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

var rolesBySpelling = func() map[string]role {
	roles := map[string]role{}
	for role, list := range spellings {
		for spelling := range strings.FieldsSeq(list) {
			roles[spelling] = role
		}
	}
	return roles
}()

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

// isHeader reports a row that names the strike and a price.
func isHeader(cells []string) bool {
	var hasStrike, hasPrice bool
	for _, cell := range cells {
		if !strings.ContainsFunc(cell, unicode.IsLetter) {
			continue
		}
		h := readHeading(cell)
		hasStrike = hasStrike || h.role == strikeRole
		hasPrice = hasPrice || h.role >= bidRole
	}
	return hasStrike && hasPrice
}
