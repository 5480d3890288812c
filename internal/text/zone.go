package text

import (
	"errors"
	"strings"
	"time"
	_ "time/tzdata" // an offline Windows laptop has no zone files
)

// ParseZone reads a time zone's name, or an offset from UTC. With no text it is this computer's.
func ParseZone(given string) (*time.Location, error) {
	given = strings.TrimSpace(given)
	if given == "" || strings.EqualFold(given, "local") {
		return time.Local, nil
	}
	offset := strings.TrimPrefix(strings.ToUpper(given), "UTC")
	if offset == "" {
		return time.UTC, nil
	}
	if len(offset) == len("-6") {
		offset = offset[:1] + "0" + offset[1:]
	}
	for _, layout := range []string{"Z07:00", "Z0700", "Z07"} {
		if at, err := time.Parse(layout, offset); err == nil {
			_, seconds := at.Zone()
			return time.FixedZone(given, seconds), nil
		}
	}
	zone, err := time.LoadLocation(given)
	if err != nil {
		return nil, errors.New("a time zone is a name such as America/Chicago or UTC, or an offset such as -06:00")
	}
	return zone, nil
}
