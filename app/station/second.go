package station

import (
	"errors"
	"fmt"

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

// seconded is Allow for work that the two-person rule covers. It returns the
// station to do that with, whose log entries name the second officer.
func (s *Station) seconded(right Right, work string) (*Station, error) {
	if err := s.Allow(right); err != nil {
		return nil, err
	}
	staff, err := s.Staff()
	if err != nil || !staff.TwoPersonRule || !roles.IsGrave(right) {
		return s, err
	}
	request := SecondRequest{Work: work}
	for range secondTries {
		second, err := s.askSecond(right, request)
		if err != nil {
			return nil, err
		}
		both := *s
		both.second, request.Refusal = s.signInSecond(right, second)
		if request.Refusal == nil {
			return &both, nil
		}
	}
	return nil, request.Refusal
}

func (s *Station) askSecond(right Right, request SecondRequest) (second Second, err error) {
	if s.AskSecond != nil {
		second, err = s.AskSecond(request)
	}
	if err == nil && second.Name == "" {
		err = fmt.Errorf("under the two-person rule, one officer alone cannot %s; %w", right, remedy.GiveSecond)
	}
	if err != nil {
		second.Passphrase.Wipe()
	}
	return second, err
}

func (s *Station) signInSecond(right Right, second Second) (name string, err error) {
	defer second.Passphrase.Wipe()
	witness, err := view(s, func(tx *store.Tx) (store.Officer, error) {
		return tx.Identify(second.Name, second.Passphrase)
	})
	if err != nil {
		return "", errors.Join(fmt.Errorf("the second officer: %w", err), s.logFailedSecond(right, second, err))
	}
	if witness.Name == s.Operator() {
		return "", errors.New("the second officer must be someone other than you")
	}
	return witness.Name, nil
}

// logFailedSecond leaves out a name that is no officer's, since a passphrase may have been typed in its place.
func (s *Station) logFailedSecond(right Right, second Second, failure error) error {
	return s.change("second officer", func(_ *store.Tx, entry *store.Entry) error {
		entry.Outcome = store.Failed
		entry.Detail = fmt.Sprintf("refused to %s: the second officer did not sign in", right)
		if errors.Is(failure, store.ErrPassphrase) {
			entry.Detail = fmt.Sprintf("a wrong passphrase for %q; %s", second.Name, entry.Detail)
		}
		return nil
	})
}
