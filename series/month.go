package series

import (
	"slices"
	"strings"
)

// monthNames are in English, German, French, Spanish, Italian, Portuguese, Dutch,
// the Scandinavian languages, Polish, Turkish and Russian.
var monthNames = [12]string{
	"january januar jänner janvier enero gennaio janeiro januari stycznia styczeń ocak января январь",
	"february februar février fevrier febrero febbraio fevereiro februari lutego luty şubat февраля февраль",
	"march märz maerz marz mrz mär mars marzo março maart mrt marts marca marzec mart марта",
	"april avril abril aprile kwietnia kwiecień nisan апреля апрель",
	"may mai mayo maggio maio mei maja mayıs мая май",
	"june juni juin junio giugno junho czerwca czerwiec haziran июня июнь",
	"july juli juillet julio luglio julho lipca lipiec temmuz июля июль",
	"august août aout agosto augustus augusti sierpnia sierpień ağustos августа",
	"september septembre septiembre setiembre settembre setembro września wrzesień eylül сентября сентябрь",
	"october oktober octobre octubre ottobre outubro października październik ekim октября октябрь",
	"november novembre noviembre novembro listopada kasım ноября ноябрь",
	"december dezember décembre decembre diciembre dicembre dezembro desember grudnia grudzień aralık декабря декабрь",
}

// months maps each name, and each beginning of three letters or more, to its
// month from 1. A beginning that two months share, such as "jui", maps to 0.
var months = func() map[string]int {
	index := map[string]int{}
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for n := 3; n <= len(letters); n++ {
				short := string(letters[:n])
				if month, seen := index[short]; seen && month != i+1 {
					index[short] = 0
				} else {
					index[short] = i + 1
				}
			}
		}
	}
	return index
}()

var weekdayNames = strings.Fields(`monday tuesday wednesday thursday friday saturday sunday
	montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche
	lunes martes miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato domenica`)

// isDateFiller reports a word that adds nothing to a date, such as a weekday.
func isDateFiller(word string) bool {
	return slices.Contains([]string{"st", "nd", "rd", "th", "of", "de", "del", "er", "г"}, word) ||
		len(word) > 1 && slices.ContainsFunc(weekdayNames, func(name string) bool { return strings.HasPrefix(name, word) })
}
