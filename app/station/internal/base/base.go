// Package base is what every operation works with: the unlocked vault, the
// officer's rights, and the simulated radios. Package station makes an [Env]
// for each call, so no operation needs a Station.
package base

import (
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/sims"
)

// Env is one operation's surroundings. It is passed by value.
type Env struct {
	records.Book
	// Watch follows the operation's passes over the whole fleet.
	Watch records.Watch
	Sims  *sims.Set
	// AskSecond, if set, gets the second officer where the two-person rule needs one.
	AskSecond func(SecondRequest) (Second, error)
}

// Allow returns an error unless the officer who has signed in has a right.
func (env Env) Allow(right roles.Right) error { return roles.Check(env.Vault.Officer(), right) }
