package visit

import (
	"errors"
	"path/filepath"
	"testing"

	"keywright/app/station/internal/records"
	"keywright/internal/passcost"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

func init() { passcost.Current = passcost.Trivial }

// fixture is a vault with one key and one radio.
type fixture struct {
	book  records.Book
	key   store.Key
	bytes []byte
	radio store.Radio
}

func newFixture(t *testing.T) *fixture {
	vault := Must(store.Create(filepath.Join(MemoryDir(t), "vault.db"), secret.FromString("correct horse"), "tester"))(t)
	t.Cleanup(func() { OK(t, vault.Close()) })
	f := &fixture{book: records.Book{Vault: vault}, radio: store.Radio{Name: "r", Status: store.InService}}
	info := p25.KeyInfo{Keyset: 1, SLN: 21, KeyID: 7, Algorithm: p25.AES256}
	f.key.Key = keyloader.Key{Name: "Patrol", KeyInfo: info, Material: secret.Random(32)}
	f.bytes = f.key.Material.Clone().Reveal()
	OK(t, vault.Update(func(tx *store.Tx) error { return errors.Join(tx.AddKey(&f.key), tx.SaveRadio(&f.radio)) }))
	return f
}

func (f *fixture) begin(allowsCompromised bool) (*Operation, error) {
	keys := []store.PlacedKey{{KeyInfo: f.key.KeyInfo, Key: f.key.Ref}}
	secrets := &Secrets{Keys: keys, AllowCompromised: allowsCompromised}
	return Begin(f.book, &f.radio, "r", Intent{Action: "load", Secrets: secrets})
}

func (f *fixture) log(t *testing.T) []store.Entry {
	return Must(records.View(f.book, (*store.Tx).Entries))(t)
}

func TestTheIntentIsLoggedBeforeAKeyIsSentAndTheKeyIsWipedAfter(t *testing.T) {
	f := newFixture(t)
	before := len(f.log(t))
	op := Must(f.begin(false))(t)
	Equal(t, f.bytes, op.Keys[0].Material.Reveal())
	intent := f.log(t)[before]
	Equal(t, store.Unfinished, intent.Outcome) // as it would stay if the laptop died now

	bytes := op.Keys[0].Material.Reveal()
	failure := errors.New("the cable was pulled")
	Equal(t, true, errors.Is(op.End(failure, "", nil), failure))
	Equal(t, make([]byte, len(bytes)), bytes)
	outcome := f.log(t)[before+1]
	Equal(t, store.Failed, outcome.Outcome)
	Equal(t, intent.Seq, outcome.Intent)
}

// The caller's copies of the records are out of date in each case, as they are after a question has waited.
func TestTheRecordsAreAskedAsTheyAreNow(t *testing.T) {
	setRadio := func(status store.RadioStatus) func(*store.Tx, fixture) error {
		return func(tx *store.Tx, f fixture) error {
			f.radio.Status = status
			return tx.SaveRadio(&f.radio)
		}
	}
	setKey := func(status store.KeyStatus) func(*store.Tx, fixture) error {
		return func(tx *store.Tx, f fixture) error {
			f.key.Status = status
			f.key.Exposed = status == store.Compromised
			return tx.SaveKey(&f.key)
		}
	}
	for name, c := range map[string]struct {
		change          func(*store.Tx, fixture) error
		canBeOverridden bool
	}{
		"lost radio":      {change: setRadio(store.Lost)},
		"missing radio":   {change: setRadio(store.MissingRadio)},
		"retired radio":   {change: setRadio(store.RetiredRadio)},
		"destroyed key":   {change: setKey(store.Destroyed)},
		"compromised key": {change: setKey(store.Compromised), canBeOverridden: true},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			OK(t, f.book.Vault.Update(func(tx *store.Tx) error { return c.change(tx, *f) }))
			before := f.log(t)
			op, err := f.begin(false)
			Equal(t, true, op == nil && err != nil)
			Equal(t, len(before), len(f.log(t)))
			op, _ = f.begin(true)
			Equal(t, c.canBeOverridden, op != nil && len(op.Permit.Overrides) == 1)
		})
	}
}

func TestAKeyThatGoesToAnUnnamedRadioIsRememberedForALoss(t *testing.T) {
	f := newFixture(t)
	keys := []store.PlacedKey{{KeyInfo: f.key.KeyInfo, Key: f.key.Ref}}
	intent := Intent{Action: "load", Secrets: &Secrets{Keys: keys, Recipient: UnnamedRadio}}
	OK(t, Must(Begin(f.book, &store.Radio{}, UnnamedRadio, intent))(t).End(nil, "", nil))
	key := Must(records.View(f.book, func(tx *store.Tx) (store.Key, error) { return tx.Key("Patrol") }))(t)
	Equal(t, 1, len(key.Handouts))
}

func TestOnlyAPlainRefusalSaysThatNothingChanged(t *testing.T) {
	Equal(t, true, Declined(kmm.Refusal{Status: kmm.NotDone}))
	Equal(t, false, Declined(kmm.Refusal{Status: kmm.ModuleFailure}))
	Equal(t, false, Declined(kmm.ErrReplyLost))
}
