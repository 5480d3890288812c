package text_test

import (
	"testing"
	"time"

	. "keywright/internal/testkit"
	"keywright/internal/text"
)

func TestParseZone(t *testing.T) {
	const hour = 3600
	for given, want := range map[string]int{
		"utc": 0, "America/Chicago": -5 * hour, "-06:00": -6 * hour, "UTC-6": -6 * hour, "+0530": 5.5 * hour,
	} {
		_, offset := time.Date(2026, 7, 1, 0, 0, 0, 0, Must(text.ParseZone(given))(t)).Zone()
		Equal(t, want, offset)
	}
	_, err := text.ParseZone("Central")
	ErrorHas(t, err, "such as America/Chicago")
}
