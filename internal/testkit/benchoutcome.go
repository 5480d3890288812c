package testkit

import (
	"encoding/json"
	"os"
	"testing"
)

// BenchOutcome is what a BenchRadio holds as an authentication port, or was told as a key loader.
type BenchOutcome struct {
	// AuthKeys has keys by SUID, both in hex.
	AuthKeys map[string]string `json:"auth_keys"`
	Sent     []struct{ Keyset, SLN, Status int }
}

// Outcome reads that, and fails the test if the radio saw a violation.
func (r BenchRadio) Outcome(t testing.TB) (outcome BenchOutcome) {
	t.Helper()
	r.State(t)
	OK(t, json.Unmarshal(Must(os.ReadFile(r.state))(t), &outcome))
	return outcome
}
