package series_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

// clean is the series that every dialect spells.
const clean = "Date,Close\n2021-03-30,1234.5\n2021-03-31,1250.25\n2021-04-01,999\n"

func same(a, b series.Series) bool {
	return slices.Equal(a.Returns, b.Returns) && slices.Equal(a.Dates, b.Dates)
}

// fill puts the dates of clean for D1 to D3 and its prices for P1 to P3.
var fill = strings.NewReplacer("D1", "2021-03-30", "D2", "2021-03-31", "D3", "2021-04-01", "P1", "1234.5", "P2", "1250.25", "P3", "999").Replace

func wantClean(t *testing.T, text string, o options, dated bool) series.Reading {
	t.Helper()
	want, _, _ := read(clean, options{})
	if !dated {
		want.Dates = nil
	}
	got, reading, err := read(text, o)
	if err != nil || !same(got, want) {
		t.Errorf("%.60q: got %v, %v", text, got, err)
	}
	return reading
}

func encode(e encoding.Encoding, text string) string {
	return testenv.Must(e.NewEncoder().String(text))
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	testenv.Must(w.Write([]byte(text)))
	testenv.Must(0, w.Close())
	return b.String()
}

func zipped(texts ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i, text := range texts {
		testenv.Must(testenv.Must(w.Create(fmt.Sprint(i, ".csv"))).Write([]byte(text)))
	}
	testenv.Must(0, w.Close())
	return b.String()
}

var exports = map[string]string{
	"Stooq":            "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>\nA.US,D,20210330,000000,1,P1,5\nA.US,D,20210331,000000,2,P2,5\nA.US,D,20210401,000000,2,P3,5\n",
	"Bloomberg":        "Security,SPX Index\nStart Date,3/30/2021 0:00\nEnd Date,4/1/2021 0:00\nPeriod,D\n,\nDate,PX_LAST\n4/1/2021,P3\n4/1/2021,#N/A N/A\n3/31/2021,P2\n3/30/2021,P1\n",
	"MetaTrader 4":     "2021.03.30,00:00,1000,2000,900,P1,7\n2021.03.31,00:00,1000,2000,900,P2,7\n2021.04.01,00:00,1000,2000,900,P3,7\n",
	"MetaTrader 5":     "<DATE>\t<OPEN>\t<CLOSE>\t<TICKVOL>\n2021.03.30\t1\tP1\t4\n2021.03.31\t1\tP2\t4\n2021.04.01\t1\tP3\t4\n",
	"ECB portal":       "\"DATE\",\"TIME PERIOD\",\"Won/Euro (EXR.D.KRW.EUR.SP00.A)\"\n\"D1\",\"30 Mar 2021\",\"P1\"\n\"D2\",\"31 Mar 2021\",\"P2\"\n\"D3\",\"01 Apr 2021\",\"P3\"\n",
	"ECB SDMX":         "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nEXR.D,D,D1,P1,4\nEXR.D,D,D2,P2,4\nEXR.D,D,D3,P3,4\n",
	"ECB history":      "Date,KRW,CYP,\nD3,P3,N/A,\nD2,P2,N/A,\nD1,P1,N/A,\n",
	"FRED text":        "Title:     Some Index\nDate Range:  2021-03-30 to 2021-04-01\n\nDATE         VALUE\nD1   P1\nD2  P2\nD3     P3\n",
	"CRSP prices":      "PERMNO,date,PRC\n10107,20210330,P1\n10107,20210331,P2\n10107,20210401,P3\n",
	"yfinance":         "Price,Adj Close,Close\nTicker,7203,7203\nDate,,\nD1,P1,5\nD2,P2,5\nD3,P3,5\n",
	"yfinance grouped": "Ticker,ABC,ABC\nPrice,Open,Close\nDate,,\nD1,5,P1\nD2,5,P2\nD3,5,P3\n",
	"broker":           "Account 123\nAs of,2021-04-02,16.5\n\nDate,Close\nD1,P1\nD2,P2\nD3,P3\n\nTotal,3483.75\n\"Prices are delayed, by 15 minutes\"\n(3 rows)\n",
	"write.csv2":       "\"\";\"Date\";\"x\"\n\"1\";D1;1234,5\n\"2\";D2;1250,25\n\"3\";D3;999\n",
	"write.table":      "\"Date\" \"x\"\n\"7\" D1 P1\n\"9\" D2 P2\n\"12\" D3 P3\n",
	"dated row names":  "\"A.Open\" \"A.Close\"\n\"D1\" 5 P1\n\"D2\" 6 P2\n\"D3\" 5 P3\n",
	"zoo":              "\"Index\" \"x\"\nD1 P1\nD2 P2\nD3 P3\n",
	"pandas indices":   ",Unnamed: 0,date,x\n0,5,D1,P1\n1,7,D2,P2\n2,8,D3,P3\n",
	"pandas unnamed":   ",0\nD1,P1\nD2,P2\nD3,P3\n",
	"NumPy":            "# made today\n# date open close\nD1 5 P1\nD2 5 P2\n# a note\nD3 5 P3\n",
	"sep line":         "sep=^\nDate^Close\nD1^P1\nD2^P2\nD3^P3\n",
	"pipes":            "| Date | Close |\n|---|---|\n| D1 | P1 |\n| D2 | P2 |\n| D3 | P3 |\n",
	"spaces and times": "Date  Close  Adj Close\nD1 16:00:00  5  1234,5\nD2 16:00:00  5  1250,25\nD3 16:00:00  5  999\n",
	"units":            "Date,ABC\n,USD\nD1,P1\nD2,P2\nD3,P3\n",
	"quotes":           "\"Prices of 5\" disks\nDate,\"Adj\nClose\",Note\nD1,P1,\"a, \"\"b\"\"\nc\"\nD2,=\"P2\",5\" disk\nD3,P3,\n",
	"trailing commas":  "Date,Close\nD1,P1,\nD2,P2,\nD3,P3,\n",
	"empty margin":     ";;\n;Prices;\n;Date;Close\n;D1;P1\n;D2;P2\n;D3;P3\n",
	"serials":          "Date,Close\n44285,P1\n44286,P2\n44287.5,P3\n",
	"NumPy floats":     "# date close\n2.021033000e+07 P1\n2.021033100e+07 P2\n2.021040100e+07 P3\n",
	"Unix seconds":     "time,close\n1617062400,P1\n1617148800,P2\n1617235200,P3\n",
	"Unix millis":      "1617062400000,P1\n1617148800000,P2\n1617235200000,P3\n",
	"dashes for units": "Date,Close\n,-\nD1,P1\nD2,P2\nD3,P3\n",
	"full width":       "Date,Close\nD1,１２３４．５\nD2,P2\nD3,P3\n",
	"date in parts":    "Year,Month,Day,x\n2021,4,1,P3\n2021,3,31,P2\n2021,3,30,P1\n",
	"bare named dates": "Date,Close\nMar 30, 2021,P1\nMar 31, 2021,P2\nApr 1, 2021,P3\n",
	"spaced dates":     "30 Mar 2021 P1\n31 Mar 2021 P2\n1 Apr 2021 P3\n",
	"quoted lines":     "\"Date,Close\"\n\"D1,P1\"\n\"D2,P2\"\n\"D3,P3\"\n",
	"ditto marks":      "Date,Close,Note\nD1,P1,\"\nD2,P2,\"\nD3,P3,x\n",
	"capitals":         "DATE\tCLOSE\n30MAR2021\tP1\n31MAR2021\tP2\n01APR2021\tP3\n\x1a",
}

func TestExports(t *testing.T) {
	for name, text := range exports {
		t.Run(name, func(t *testing.T) {
			if reading := wantClean(t, fill(text), options{}, true); reading.Warnings != nil {
				t.Error(reading.Warnings)
			}
		})
	}
}

func TestUndatedExports(t *testing.T) {
	for _, text := range []string{
		"Kurs\n1234,5\n1250,25\n999\n", "Adj Close\n1 234,5\n1 250,25\n999\n", "1,234.5\n1,250.25\n999\n", "Prices, daily\nClose\nP1\nP2\nP3\n",
		"\"x\"\n\"1\" P1\n\"2\" P2\n\"3\" P3\n", ",0\n0,P1\n1,P2\n2,P3\n", "day,x\n1,P1\n2,P2\n3,P3\n", "Close;Volume\n1234,5;7\n1250,25;7\n999;7\n",
	} {
		wantClean(t, fill(text), options{}, false)
	}
}

func TestEncodingsAndArchives(t *testing.T) {
	text := strings.Replace(clean, "Close", "Clôture", 1)
	for _, c := range [][2]string{
		{"UTF-16LE", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text)},
		{"UTF-16BE", encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text)},
		{"UTF-32", encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM), text)},
		{"Windows-1252", encode(charmap.Windows1252, text)},
		{"gzip", gzipped(text)},
		{"zip", zipped(text)},
	} {
		if r := wantClean(t, c[1], options{}, true); r.Column != "Clôture" || !strings.Contains(r.String(), c[0]) {
			t.Errorf("%s: %v", c[0], r)
		}
	}
	wantClean(t, encode(japanese.ShiftJIS, fill("日付,始値,終値\nD1,5,P1\nD2,5,P2\nD3,5,P3\n")), options{Encoding: "shift_jis"}, true)
}

func TestDateSpellings(t *testing.T) {
	for _, spelling := range []string{
		"30/3/21|31/3/21|1/4/21", "3-30-2021|3-31-2021|4-1-2021", "30-Mar-21|31-Mar-21|1-Apr-21", "2021年3月30日|2021年3月31日|2021年4月1日",
		"Tuesday, March 30th, 2021|Wednesday, March 31st, 2021|Thursday, April 1st, 2021", "30. März 2021|31. Mrz 2021|1. April 2021",
		"mar. 30 mars 2021|mer. 31 mars 2021|jeu. 1er avr. 2021", "30 de marzo de 2021|31 de marzo de 2021|1 de abril de 2021",
		"3/30/2021 4:00 PM EST|3/31/2021 4:00:00 pm|4/1/2021 16:00", "2021-03-30T23:00:00.000-05:00|2021-03-31T01:00:00+0900|2021-04-01 00:00:00 UTC",
		"Tue Mar 30 16:00:00 EDT 2021|Wed Mar 31 16:00:00 EDT 2021|Thu Apr  1 16:00:00 EDT 2021", "20210330 16:00:00|20210331T160000|20210401",
	} {
		d := strings.Split(spelling, "|")
		wantClean(t, fill(fmt.Sprintf("when;x\n%s;P1\n%s;P2\n%s;P3\n", d[0], d[1], d[2])), options{}, true)
	}
}

func TestNumberSpellings(t *testing.T) {
	for cell, want := range map[string]float64{
		"−0,5": -0.5, "(0.5)": -0.5, "0.5-": -0.5, "+.5": 0.5, "-,5": -0.5, "5E-1": 0.5, "-$0.5": -0.5, "0,5 €": 0.5, "USD 0.5": 0.5, "R$ 0,5": 0.5, "−50 %": -0.5,
		"-1'234.5": -1234.5, "-1\u202f234,5": -1234.5, "-1.234.567": -1234567, "-12,34,567.5": -1234567.5, "-5.": -5,
	} {
		s, _, err := read("Date;x\n2021-03-30;"+cell, options{Values: series.LogReturns})
		if err != nil || s.Returns[0] != want {
			t.Errorf("%q: got %v, %v", cell, s.Returns, err)
		}
	}
	for _, cell := range []string{"1,23.5", "1.2.3", "1 2", "5K", "--5", "0x10", "1_000", "1e", "(5", "$5%", "#DIV/0!", "1e999", "1,234,5", "5 apples"} {
		_, _, err := read(fill("Date;Close\nD1;P1\nD2;"+cell+"\nD3;P3"), options{})
		wantError(t, err, "line 3", cell)
	}
}

func TestAFlagSettlesEachAmbiguity(t *testing.T) {
	for _, c := range []struct {
		text, flag, plain string
		o                 options
	}{
		{"01/02/2021,5\n01/03/2021,6\n", "--date-order dmy", "2021-02-01,5\n2021-03-01,6\n", options{DateOrder: series.DayMonthYear}},
		{"01/02/2021,5\n01/03/2021,6\n", "--date-order mdy", "2021-01-02,5\n2021-01-03,6\n", options{DateOrder: series.MonthDayYear}},
		{"21/03/30,5\n21/03/31,6\n", "--date-order ymd", "2021-03-30,5\n2021-03-31,6\n", options{DateOrder: series.YearMonthDay}},
		{"Close\n998\n1.002\n", "--decimal comma", "998\n1002\n", options{Decimal: series.DecimalComma}},
		{"D1\t1,234\nD2\t1,250\n", "--decimal point", "D1,1234\nD2,1250\n", options{Decimal: series.DecimalPoint}},
		{"100,5\n101,25\n", "--decimal comma", "100.5\n101.25\n", options{Decimal: series.DecimalComma}},
		{"Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\nD1,3,5,2,2\nD2,4,6,2,2\n", "--column", "D1,5\nD2,6\n", options{Column: "b"}},
	} {
		_, _, err := read(fill(c.text), options{})
		wantError(t, err, c.flag)
		want, _, _ := read(fill(c.plain), options{})
		if got, _, err := read(fill(c.text), c.o); err != nil || !same(got, want) {
			t.Errorf("%q with %s: got %v, %v", c.text, c.flag, got, err)
		}
	}
}

func TestWhatCouldBeMisreadIsRefused(t *testing.T) {
	for text, part := range map[string]string{
		"Date,Close\nD1,P1\nsubtotal,5\nD2,P2\nD3,P3\n": "line 3",
		"Date,Close\nD1,P1\nDate,Close\nD2,P2\nD3,P3\n": "line 3",
		"Date,Close\nD1,P1\nD2,P2\n2021-04-31,P3\n":     "line 4",
		"Date,Close\nD1,P1\nD2,P2\nD3,9x9\n":            "line 4",
		"Date,Close\nD1,P1\nD2,P2\nD3\n":                "line 4",
		"Date,Close\nsoon,7\nD1,P1\nD2,P2\nD3,P3\n":     "line 2",
		"Date,Close\nD1,oops\nD2,P2\nD3,P3\n":           "line 2",
		"Date,Close\nD1,P1\nD2,P2\nD3,oops\n":           "line 4",
		"Date,Close\nD1,1234,5\nD2,1250,25\nD3,999,5\n": "line 2",
		"Date,Close\nD1,\"P1\nD2,P2\nD3,P3\n":           "line 2",
		"Date;Close\nD1;1234,5\nD2;1250.25\nD3;999,5\n": "line 3",
		"Date,Close\nD1,$5\nD2,€6\n":                    "one currency",
		"Date,Close\nD1 10:00,5\nD1 11:00,6\n":          "intraday",
		"13/01/2021,5\n14/01/2021,5\n01/15/2021,6\n":    "line 3",
		"1,100\n2,101\n3,102\n":                         "header",
		"Date,Close\n2.02103E+07,P1\n2.02104E+07,P2\n":  "not a date",
		"Close\nP1\noops\nP2\nP3\n":                     "line 3",
		"Close\nP1\nP2\n#DIV/0!\n":                      "line 4",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":              ".xls",
		"Date,D1,D2,D3\nABC,P1,P2,P3\n":                 "transpose",
		"Date,A,Date,Close\nD1,5,D2,P2\nD2,6,D3,P3\n":   "different dates",
		"Date,AAPL,NAV,MSFT\nD1,5,6,7\nD2,6,7,8\n":      "--column",
		"PAR1\x15\x04":                "Parquet",
		"<!DOCTYPE html>\n<p>404</p>": "HTML",
		"[{\"close\": 5}]":            "JSON",
		"\x01\x00\x00\x02":            "binary",
		zipped(clean, clean):          "2 files",
		zipped(clean)[:40]:            "damaged",
		gzipped(clean)[:30]:           "complete",
	} {
		_, _, err := read(fill(text), options{})
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%q: got %v, want an error with %q", text, err, part)
		}
	}
}

func TestCRSPReturnsAreSimple(t *testing.T) {
	s, _, err := read(fill("PERMNO,date,PRC,RET\n1,D1,50,C\n1,D2,-27.5,0.1\n1,D3,0,-99.0\n"), options{})
	if err != nil || !slices.Equal(s.Returns, []float64{math.Log1p(0.1)}) {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestRandomDialectsGiveTheSameBits(t *testing.T) {
	testenv.Property(t, 200, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "spelling") }
		separator := pick(",", ";", "\t", "|", " ", ", ")
		layout := pick(time.DateOnly, "20060102", "02.01.2006", "1/2/2006", "02/01/06", "Jan 2, 2006", "2-Jan-06", "Monday 2 January 2006", time.RFC3339, "2006/01/02 15:04")
		marks := []rune(pick(".", ",", ".,", ",.", ", ", ".'", ",\u00a0"))
		unit, quoteAll := pick("%s", "$%s", "%s €", "CHF %s"), rapid.Bool().Draw(t, "quote all")
		join := func(cells ...string) string {
			for i, cell := range cells {
				if quoteAll || cell == "" || strings.ContainsAny(cell, separator) {
					cells[i] = `"` + cell + `"`
				}
			}
			return strings.Join(cells, separator)
		}
		plain, cents := "Date,Close\n", 100_000
		var lines []string
		for i, step := range rapid.SliceOfN(rapid.IntRange(-900, 900), 30, 45).Draw(t, "steps") {
			cents += step
			whole := fmt.Sprint(cents / 100)
			price := fmt.Sprintf("%s.%02d", whole, cents%100)
			if len(marks) > 1 && len(whole) > 3 {
				whole = whole[:1] + string(marks[1]) + whole[1:]
			}
			cell := fmt.Sprintf(unit, fmt.Sprintf("%s%c%02d", whole, marks[0], cents%100))
			if i%11 == 3 {
				price, cell = "", pick("", "NA", "#N/A", "-", "null")
			}
			plain += day(i).Format(time.DateOnly) + "," + price + "\n"
			lines = append(lines, join(day(i).Format(layout), cell))
		}
		if rapid.Bool().Draw(t, "newest first") {
			slices.Reverse(lines)
		}
		lines = slices.Concat([]string{pick("", "Kursübersicht", "# exported 2021-05-01", "Prices; daily, since 2001"), pick("", join("Date", "Close"), join("DATUM", "Xyz"))},
			lines, []string{pick("", "Source: a vendor, 2021", "# end")})
		code := rapid.SampledFrom([]encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
			unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}).Draw(t, "encoding")
		text := strings.Join(lines, pick("\n", "\r\n", "\r"))
		want, _, _ := read(plain, options{Values: series.Prices})
		if got, _, err := read(encode(code, text), options{Values: series.Prices}); err != nil || !same(got, want) {
			t.Fatalf("%.200q: got %v", text, err)
		}
	})
}
