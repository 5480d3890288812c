// Package base is what every operation works with: the unlocked vault, the
// officer's rights, and the simulated radios. Package station makes an [Env]
// for each call, so no operation needs a Station.
package base

import (
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/sims"
	"keywright/store"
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

// Allow returns an error unless the officer who has signed in has a right, and
// logs a refusal. It must not be called inside a transaction.
func (env Env) Allow(right roles.Right) error {
	refusal := roles.Check(env.Vault.Officer(), right)
	if refusal != nil {
		env.LogRefusal(right)
	}
	return refusal
}

// LogRefusal logs that the officer's role did not allow some work.
func (env Env) LogRefusal(right roles.Right) {
	// The refusal stands, even in a vault that cannot be written.
	_ = env.Change("refused by role", func(tx *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("%s may not %s", tx.Officer().Role, right)
		return nil
	})
}

// Export is Seconded, for keys that are to go out of the vault by some route.
func (env Env) Export(keys []store.Key, route roles.Route, work string) (Env, error) {
	right, err := roles.ToSend(keys, route)
	if err != nil {
		return Env{}, err
	}
	return env.Seconded(right, work)
}
