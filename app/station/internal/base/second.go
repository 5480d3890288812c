package base

import (
	"errors"
	"fmt"
	"strings"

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
	// Factor is needed if they sign in with a second factor.
	Factor store.Factor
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
	if err != nil || !staff.TwoPersonRule || !roles.NeedsSecond(right) {
		return env, err
	}
	identify := func(in store.SignIn) (store.Officer, error) {
		second, err := records.View(env.Book, func(tx *store.Tx) (store.Officer, error) { return tx.IdentifyBy(in) })
		if err != nil {
			err = errors.Join(err, env.logFailedSecond(right, in.Operator, err))
		}
		return second, err
	}
	s := Seconding{Ask: env.AskSecond, Right: right, Work: work, First: env.Vault.Operator(), Identify: identify}
	env.Second, err = s.Run()
	return env, err
}

// Seconding is one request for a second officer.
type Seconding struct {
	// Ask may be nil, where there is nobody to ask.
	Ask   func(SecondRequest) (Second, error)
	Right roles.Right
	Work  string
	// First is the officer who has signed in.
	First    string
	Identify func(store.SignIn) (store.Officer, error)
}

// Run returns the name of the officer who agreed.
func (s Seconding) Run() (name string, err error) {
	request := SecondRequest{Work: s.Work}
	for range secondTries {
		second, err := s.ask(request)
		if err != nil {
			return "", err
		}
		name, request.Refusal = s.signIn(second)
		if request.Refusal == nil {
			return name, nil
		}
	}
	return "", request.Refusal
}

func (s Seconding) ask(request SecondRequest) (second Second, err error) {
	if s.Ask != nil {
		second, err = s.Ask(request)
	}
	if err == nil && second.Name == "" {
		err = fmt.Errorf("under the two-person rule, one officer alone cannot %s; %w", s.Right, remedy.GiveSecond)
	}
	if err != nil {
		second.Passphrase.Wipe()
	}
	return second, err
}

func (s Seconding) signIn(second Second) (name string, err error) {
	defer second.Passphrase.Wipe()
	witness, err := s.Identify(store.SignIn{Operator: second.Name, Passphrase: second.Passphrase, Factor: second.Factor})
	if err != nil {
		return "", fmt.Errorf("the second officer: %w", err)
	}
	if strings.EqualFold(witness.Name, s.First) {
		return "", errors.New("the second officer must be someone other than you")
	}
	return witness.Name, nil
}

// logFailedSecond leaves out a name that is no officer's, since a passphrase may have been typed in its place.
func (env Env) logFailedSecond(right roles.Right, name string, failure error) error {
	return env.Change("second officer", func(_ *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("refused to %s: the second officer did not sign in", right)
		if errors.Is(failure, store.ErrPassphrase) {
			entry.Detail = fmt.Sprintf("a wrong passphrase for %q; %s", name, entry.Detail)
		}
		return nil
	})
}
