package text

import (
	"errors"
	"strings"
	"time"
)

// ParseMoment reads a day and an hour in local time. A day alone stands for its start.
func ParseMoment(given string) (time.Time, error) {
	given = strings.Replace(strings.TrimSpace(given), "T", " ", 1)
	for _, layout := range []string{"2006-01-02 15:04", time.DateTime, time.DateOnly, "2006-01-02 15:04:05Z07:00"} {
		if t, err := time.ParseInLocation(layout, given, time.Local); err == nil {
			return t, nil
		}
	}
	return time.Time{}, errors.New("give a day and an hour, as 2027-03-01 06:00")
}
