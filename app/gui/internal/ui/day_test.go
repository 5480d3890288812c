package ui

import (
	"testing"
	"time"

	. "keywright/internal/testkit"
)

func TestADayIsReadOneWayOrNotAtAll(t *testing.T) {
	now := time.Date(2026, 3, 1, 15, 0, 0, 0, time.UTC)
	for _, typed := range []string{
		"2026-02-28", "2026/2/28", "2/28/2026", "2/28/26", "28.02.2026", "28 feb 2026", "February 28, 2026", " Yesterday",
	} {
		Equal(t, time.Date(2026, 2, 28, 0, 0, 0, 0, time.UTC), Must(ParseDay(typed, now))(t))
	}
	Equal(t, Good.Mark("Monday 2 February 2026"), DayReading("2/2/2026", now))
	Equal(t, Mark{}, DayReading(" ", now))
	for typed, want := range map[string]string{
		"1/2/2026":   "Jan 2 or Feb 1",
		"2026-02-30": "not a date",
		"-":          "not a date",
	} {
		_, err := ParseDay(typed, now)
		ErrorHas(t, err, want)
	}
}
