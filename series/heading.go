package series

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A role is what a column's name says that it holds. The roles from
// anyReturnRole on are read without being asked for, the later the sooner.
type role int

const (
	unknownRole role = iota
	dateRole
	otherRole // neither prices nor returns, such as volume
	anyReturnRole
	simpleReturnRole
	tickerCloseRole // such as SPY.Close
	lastRole        // the last trade, which may come after the close
	closeRole
	logReturnRole
	adjustedRole
)

// simulatedHeader is that of the files that the bayes command simulates, whose
// returns are decimal log returns whatever they look like.
const simulatedHeader = "date,log_return,volatility,intensity,jumps,return_jump,variance_jump"

var camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu}\p{Ll})`)

// words splits a name into lower-case runs of letters and digits, also where it is written as priceClose.
func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(camelHump.ReplaceAllString(name, "$1 $2")), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

func isPercentWord(word string) bool { return word == "percent" || word == "pct" }

func saysPercent(name string) bool {
	return strings.Contains(name, "%") || slices.ContainsFunc(words(name), isPercentWord)
}

// periodEdge matches the time at which a row's period opens or closes.
var periodEdge = regexp.MustCompile(`^((date|time|timestamp)(period)?(open|close|start|end)|(open|close|start|end)(date|time|timestamp))$`)

// roleOf ignores letter case, spaces, punctuation, a plural and a percent unit.
func roleOf(name string) role {
	key := strings.Join(slices.DeleteFunc(words(name), isPercentWord), "")
	if key == "kurs" || key == "cours" {
		return closeRole
	}
	switch strings.TrimSuffix(key, "s") {
	case "date", "day", "time", "datetime", "timestamp", "tradedate", "observationdate", "tradingday", "timeperiod", "period", "month", "week",
		"caldt", "dlycaldt", "dtyyyymmdd", "unix", "unixtime", "epoch", "datum", "fecha", "data", "dato", "tarih", "дата", "日付", "日期":
		return dateRole
	case "volume", "vol", "volumen", "logprice", "logclose", "lnprice", "lnclose":
		return otherRole
	case "return", "ret", "dailyreturn":
		return anyReturnRole
	case "simplereturn", "simpleret":
		return simpleReturnRole
	case "close", "closelast", "closeprice", "closingprice", "price", "prc", "dlyprc", "obsvalue", "closing", "settle", "nav",
		"schlus", "schluß", "schlusskur", "schlußkur", "clôture", "cloture", "cierre",
		"precio", "chiusura", "fechamento", "slot", "slotkoer", "zamkniecie", "zamknięcie", "цена", "終値", "收盘", "收盘价":
		return closeRole
	case "last", "lastprice", "pxlast", "zuletzt", "letzter", "dernier", "último", "ultimo":
		return lastRole
	case "logreturn", "logret", "lnreturn", "lnret":
		return logReturnRole
	}
	if periodEdge.MatchString(key) {
		return dateRole
	}
	if isAdjustedClose(key) {
		return adjustedRole
	}
	if w := words(name); len(w) > 1 && !slices.ContainsFunc(w, isDerivedWord) && slices.Contains(w, "close") {
		return tickerCloseRole
	}
	return unknownRole
}

// isDerivedWord reports a word that makes "close" mean something else.
func isDerivedWord(word string) bool {
	return slices.Contains([]string{"prev", "previous", "prior", "log", "ln", "ret", "return", "returns", "change", "chg", "diff", "time", "date", "to", "pct", "percent"}, word)
}

// isAdjustedClose takes any wording, because missing one would leave the choice
// to an unadjusted close beside it.
func isAdjustedClose(key string) bool {
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(key, part) })
	}
	if has("ajust", "bereinigt", "angepasst", "rettificat", "aggiustat") && !has("unbereinigt", "nonajust", "noajust", "sinajust", "rend", "volum") {
		return true
	}
	if !has("adj") || has("unadj", "nonadj", "notadj", "log", "ret", "volume", "factor") {
		return false
	}
	return has("clos", "price") || strings.HasSuffix(key, "adjusted") || key == "adj"
}

// values is the kind of number that the role stands for, or DetectValues.
func (r role) values() Values {
	switch r {
	case tickerCloseRole, lastRole, closeRole, adjustedRole:
		return Prices
	case logReturnRole:
		return LogReturns
	case simpleReturnRole:
		return SimpleReturns
	default:
		return DetectValues
	}
}

// suits reports whether a column in this role may be chosen, by its name alone,
// to be read as v.
func (r role) suits(v Values) bool {
	if r == anyReturnRole {
		return v != Prices
	}
	return r > anyReturnRole && (v == DetectValues || v == r.values())
}
