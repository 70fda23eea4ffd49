package series

import (
	"fmt"
	"slices"
	"time"
)

// sessions says, from a series' past dates, which dates are its next periods.
type sessions struct {
	past []time.Time
	// period is in days. Weekdays matter only where that is under a week.
	period   float64
	weekdays [7]bool
}

func sessionsOf(past []time.Time, periodsPerYear float64) sessions {
	const recent = 250
	s := sessions{past: past, period: daysInYear / periodsPerYear}
	if len(past) < enoughDates {
		for day := range s.weekdays {
			s.weekdays[day] = periodsPerYear > 300 || day != int(time.Saturday) && day != int(time.Sunday)
		}
		return s
	}
	past = past[max(len(past)-recent, 0):]
	s.period = daysInYear / PeriodsPerYear(past)
	var counts [7]int
	for _, date := range past {
		counts[date.Weekday()]++
	}
	for day, n := range counts {
		s.weekdays[day] = 14*n >= len(past)
	}
	return s
}

func (s sessions) isDaily() bool { return s.period < 5 }

// mayFallOn is false for a day of the week on which the series has no periods.
func (s sessions) mayFallOn(date time.Time) bool { return !s.isDaily() || s.weekdays[date.Weekday()] }

// checkNext says why a date cannot be the period after another, or returns nil.
func (s sessions) checkNext(before, date time.Time) error {
	if !s.isDaily() {
		if periods := daysBetween(before, date) / s.period; periods < 0.5 || periods > 1.5 {
			return fmt.Errorf("goes from %s, which is not one period of about %.0f days: give one row for each period", span(before, date), s.period)
		}
		return nil
	}
	for day := before.AddDate(0, 0, 1); day.Before(date); day = day.AddDate(0, 0, 1) {
		if s.mayFallOn(day) && !s.wasHoliday(day) {
			return fmt.Errorf("has no row for %s: add it", day.Format("Monday 2006-01-02"))
		}
	}
	return nil
}

// wasHoliday reports whether, in one of the last years, the series lacked the same date, the same
// weekday of the month, such as its fourth Thursday or last Monday, or the same day of the Easter weekend.
func (s sessions) wasHoliday(day time.Time) bool {
	const yearsBack = 6
	for year := day.Year() - yearsBack; year < day.Year(); year++ {
		sameDate := time.Date(year, day.Month(), day.Day(), 0, 0, 0, 0, time.UTC)
		likes := []time.Time{sameDate}
		for shift := -6; shift <= 6; shift++ {
			like := sameDate.AddDate(0, 0, shift)
			isLast := func(d time.Time) bool { return d.AddDate(0, 0, 7).Month() != d.Month() }
			if like.Weekday() == day.Weekday() && like.Month() == day.Month() && ((like.Day()-1)/7 == (day.Day()-1)/7 || isLast(like) && isLast(day)) {
				likes = append(likes, like)
			}
		}
		if offset := int(daysBetween(easter(day.Year()), day)); -3 <= offset && offset <= 1 {
			likes = append(likes, easter(year).AddDate(0, 0, offset))
		}
		if slices.ContainsFunc(likes, s.lacked) {
			return true
		}
	}
	return false
}

// lacked reports whether a day of the series' week and span has no return.
func (s sessions) lacked(day time.Time) bool {
	i, found := slices.BinarySearchFunc(s.past, day, time.Time.Compare)
	return !found && i > 0 && i < len(s.past) && s.mayFallOn(day)
}

// easter is the Sunday after the Gregorian paschal full moon.
func easter(year int) time.Time {
	golden, century := year%19, year/100
	afterEquinox := (19*golden + 15 + century - century/4 - (8*century+13)/25) % 30
	if afterEquinox == 29 || afterEquinox == 28 && golden > 10 {
		afterEquinox--
	}
	fullMoon := time.Date(year, time.March, 21+afterEquinox, 0, 0, 0, 0, time.UTC)
	return fullMoon.AddDate(0, 0, 7-int(fullMoon.Weekday()))
}
