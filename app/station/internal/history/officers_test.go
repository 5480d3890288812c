package history

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/station"
	"keywright/internal/secret"
	"keywright/serialproto/p25"
	"keywright/store"
)

// signIn is a name and a passphrase that has opened the vault.
type signIn struct {
	name       string
	role       store.Role
	passphrase p25.Secret
}

func (w *world) newSignIn(name string, role store.Role) signIn {
	w.names++
	return signIn{name: name, role: role, passphrase: secret.FromString(fmt.Sprint("passphrase ", w.names))}
}

func (w *world) hire() {
	officer := w.newSignIn(fmt.Sprint("officer-", w.names), pick(w, store.Roles()))
	must(w.s.AddOfficer(officer.name, officer.role, officer.passphrase))
	w.say(nil, "kwctl officer add %s --role %s", officer.name, officer.role)
	w.others = append(w.others, officer)
	w.checkSignIns()
}

func (w *world) fire() {
	if len(w.others) == 0 {
		return
	}
	officer := w.others[0]
	removal := get(w.s.RemoveOfficer(yes, officer.name))
	w.say(nil, "kwctl officer remove %s --yes", officer.name)
	w.others = w.others[1:]
	w.revoked = append(w.revoked, officer)
	for _, key := range w.keys() {
		isListed := slices.Contains(removal.Seen, key.Name)
		if key.Status != store.Destroyed && isListed != (officer.role != store.Auditor) {
			fail("the removal of %s %s is wrong about key %q", officer.role, officer.name, key.Name)
		}
	}
	w.checkSignIns()
}

// changePassphrase has another officer do so beside the open station, as often as not.
func (w *world) changePassphrase() {
	who, s := &w.chief, w.s
	if len(w.others) > 0 && w.oneIn(2) {
		who = &w.others[w.random.IntN(len(w.others))]
		s = get(station.Open(w.vault(), who.passphrase, who.name))
		defer func() { must(s.Close()) }()
	}
	w.revoked = append(w.revoked, *who)
	*who = w.newSignIn(who.name, who.role)
	must(s.ChangePassphrase(who.passphrase))
	w.say(nil, "kwctl vault passphrase --operator %s", who.name)
	w.checkSignIns()
}

func (w *world) checkSignIns() {
	for _, former := range w.revoked {
		if _, err := station.Open(w.vault(), former.passphrase, former.name); !errors.Is(err, store.ErrPassphrase) {
			fail("a revoked passphrase of %s gives %v", former.name, err)
		}
	}
	head := get(w.s.VerifyLog(w.head))
	for _, officer := range w.others {
		s := get(station.Open(w.vault(), officer.passphrase, officer.name))
		get(s.VerifyLog(w.head))
		if s.Role() != officer.role || s.Operator() != officer.name {
			fail("%s %s signs in as %s %s", officer.role, officer.name, s.Role(), s.Operator())
		}
		must(s.Close())
	}
	if w.head == "" {
		w.head = head.Hash
	}
}
