package ui

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const dayInFull = "Monday 2 January 2006"

var dayLayouts = []string{
	"2006 1 2", "1 2 2006", "2 1 2006", "1 2 06", "2 1 06",
	"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006",
}

var daysAgo = map[string]int{"today": 0, "yesterday": 1}

// ParseDay gives a day's first moment, and the zero time for no day. It
// refuses one that is read differently in different countries, such as 3/4/2026.
func ParseDay(typed string, now time.Time) (time.Time, error) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(" -/.,", r) }
	words := strings.Join(strings.FieldsFunc(typed, isSeparator), " ")
	if strings.TrimSpace(typed) == "" {
		return time.Time{}, nil
	}
	if ago, ok := daysAgo[strings.ToLower(words)]; ok {
		return time.Date(now.Year(), now.Month(), now.Day()-ago, 0, 0, 0, 0, now.Location()), nil
	}
	var days []time.Time
	for _, layout := range dayLayouts {
		day, err := time.ParseInLocation(layout, words, now.Location())
		if err == nil && !slices.ContainsFunc(days, day.Equal) {
			days = append(days, day)
		}
	}
	switch len(days) {
	case 0:
		return time.Time{}, fmt.Errorf("that is not a date; write it as %s, or %s",
			now.Format("2 Jan 2006"), now.Format(time.DateOnly))
	case 1:
		return days[0], nil
	}
	return time.Time{}, fmt.Errorf("is that %s or %s? Write the month as a word",
		days[0].Format("Jan 2"), days[1].Format("Jan 2"))
}

// DayReading says which day [ParseDay] takes some text for.
func DayReading(typed string, now time.Time) Mark {
	day, err := ParseDay(typed, now)
	switch {
	case err != nil:
		return Doubtful.Mark(Sentence(err.Error()))
	case day.IsZero():
		return Mark{}
	case day.After(now):
		return Doubtful.Mark(day.Format(dayInFull) + ", which is yet to come")
	}
	return Good.Mark(day.Format(dayInFull))
}
