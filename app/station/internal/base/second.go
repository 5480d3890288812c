package base

import (
	"errors"
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/remedy"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Second is the second officer of the two-person rule.
type Second struct {
	Name string
	// Passphrase is wiped once it has been checked.
	Passphrase p25.Secret
}

// SecondRequest says what a second officer is to agree to.
type SecondRequest struct {
	// Work is such as "destroy 2 keys: Patrol, Fire".
	Work string
	// Refusal says why the last answer would not do. A front with no other answer returns it.
	Refusal error
}

// secondTries is how often one operation asks.
const secondTries = 3

// Seconded is Allow for work that the two-person rule covers. It returns the
// Env to do that with, whose log entries name the second officer.
func (env Env) Seconded(right roles.Right, work string) (Env, error) {
	if err := env.Allow(right); err != nil {
		return Env{}, err
	}
	staff, err := records.View(env.Book, func(tx *store.Tx) (store.Staff, error) { return tx.Staff(), nil })
	if err != nil || !staff.TwoPersonRule || !roles.IsGrave(right) {
		return env, err
	}
	request := SecondRequest{Work: work}
	for range secondTries {
		second, err := env.askSecond(right, request)
		if err != nil {
			return Env{}, err
		}
		both := env
		both.Second, request.Refusal = env.signInSecond(right, second)
		if request.Refusal == nil {
			return both, nil
		}
	}
	return Env{}, request.Refusal
}

func (env Env) askSecond(right roles.Right, request SecondRequest) (second Second, err error) {
	if env.AskSecond != nil {
		second, err = env.AskSecond(request)
	}
	if err == nil && second.Name == "" {
		err = fmt.Errorf("under the two-person rule, one officer alone cannot %s; %w", right, remedy.GiveSecond)
	}
	if err != nil {
		second.Passphrase.Wipe()
	}
	return second, err
}

func (env Env) signInSecond(right roles.Right, second Second) (name string, err error) {
	defer second.Passphrase.Wipe()
	witness, err := records.View(env.Book, func(tx *store.Tx) (store.Officer, error) {
		return tx.Identify(second.Name, second.Passphrase)
	})
	if err != nil {
		return "", errors.Join(fmt.Errorf("the second officer: %w", err), env.logFailedSecond(right, second, err))
	}
	if witness.Name == env.Vault.Operator() {
		return "", errors.New("the second officer must be someone other than you")
	}
	return witness.Name, nil
}

// logFailedSecond leaves out a name that is no officer's, since a passphrase may have been typed in its place.
func (env Env) logFailedSecond(right roles.Right, second Second, failure error) error {
	return env.Change("second officer", func(_ *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("refused to %s: the second officer did not sign in", right)
		if errors.Is(failure, store.ErrPassphrase) {
			entry.Detail = fmt.Sprintf("a wrong passphrase for %q; %s", second.Name, entry.Detail)
		}
		return nil
	})
}
