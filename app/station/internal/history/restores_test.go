package history

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"keywright/app/station"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// vaultCopy is the vault as it once was, or a fork of that.
type vaultCopy struct {
	path  string
	chief signIn
	// staffChanges counts the vault's changes of officers before it was copied.
	staffChanges int
	// hasIntruder is set for a fork in which an officer was added whom the vault never had.
	hasIntruder bool
}

// asCopy describes the vault as it is now. A removal takes one from the others, and adds one to the revoked.
func (w *world) asCopy(path string) vaultCopy {
	return vaultCopy{path: path, chief: w.chief, staffChanges: len(w.others) + 2*len(w.revoked)}
}

// keepCopy makes a backup, which as often as not is then used as a vault of its own.
func (w *world) keepCopy() {
	c := w.asCopy(filepath.Join(w.folder, fmt.Sprint("copy-", len(w.copies), ".db")))
	must(w.s.Backup(yes, c.path))
	w.say(nil, "kwctl vault backup %s", filepath.Base(c.path))
	if w.oneIn(2) {
		fork := get(station.Open(c.path, c.chief.passphrase, c.chief.name))
		name := w.freshName()
		get(fork.EditRadio(name, true, station.RadioEdit{}))
		w.say(nil, "kwctl --vault %s fleet add %s", filepath.Base(c.path), name)
		c.hasIntruder = w.oneIn(2)
		if c.hasIntruder {
			must(fork.AddOfficer("intruder", store.Custodian, passphrase))
			w.say(nil, "kwctl --vault %s officer add intruder --role custodian", filepath.Base(c.path))
		}
		must(fork.Close())
	}
	w.copies = append(w.copies, c)
}

// knowledge is what no restore may forget.
type knowledge struct {
	officers []string
	address  string
	keys     map[keyloader.CheckValue]store.Key
	lost     []string
}

func knowledgeOf(path string, chief signIn) knowledge {
	s := get(station.Open(path, chief.passphrase, chief.name))
	defer func() { must(s.Close()) }()
	get(s.VerifyLog(""))
	k := knowledge{address: get(s.Recipient()), keys: map[keyloader.CheckValue]store.Key{}}
	for _, officer := range get(s.Staff()).Officers {
		k.officers = append(k.officers, officer.Name)
	}
	for _, key := range get(s.Keys()) {
		key.Exposed = key.Exposed || k.keys[key.CheckValue].Exposed
		k.keys[key.CheckValue] = key
	}
	for _, radio := range get(s.Radios()) {
		if radio.Status == store.Lost {
			k.lost = append(k.lost, radio.Name)
		}
	}
	return k
}

// restoreAnyOverAny restores one of the copies and the vault over another. If the vault
// was one of the two, and its officers stay, the result is the vault from then on.
func (w *world) restoreAnyOverAny() {
	w.actByHand()
	all := append(slices.Clone(w.copies), w.asCopy(w.vault()), w.asCopy(w.vault()))
	backup, replaced := pick(w, all), pick(w, all)
	if backup.path == replaced.path {
		return
	}
	must(w.s.Close())
	result := filepath.Join(w.folder, "result.db")
	must(os.WriteFile(result, get(os.ReadFile(replaced.path)), 0o600))
	later, isAsked := w.restoreOver(backup, replaced, result)
	if later.hasIntruder && !isAsked && later.staffChanges < max(backup.staffChanges, replaced.staffChanges) {
		fail("a fork's officers were taken with no question")
	}
	checkNothingForgotten(knowledgeOf(result, later.chief), later, backup, replaced)
	if later.path == w.vault() {
		must(os.Rename(result, w.vault()))
		w.say(nil, "mv result.db vault.db")
		w.head = ""
	}
	w.s = get(station.Open(w.vault(), w.chief.passphrase, w.chief.name))
	w.checkSignIns()
}

// restoreOver returns the copy whose officers the result should have.
func (w *world) restoreOver(backup, replaced vaultCopy, result string) (later vaultCopy, isAsked bool) {
	later, choice := backup, store.BackupCopy
	if replaced.staffChanges > backup.staffChanges || replaced.path == w.vault() {
		later, choice = replaced, store.ReplacedCopy
	}
	if backup.path == w.vault() {
		later, choice = backup, store.BackupCopy
	}
	_, err := station.RestoreBackup(yes, station.RestoreOptions{
		Backup:  backup.path,
		Vault:   result,
		SignIn:  station.SignIn{Operator: backup.chief.name, Passphrase: backup.chief.passphrase},
		Current: func() (p25.Secret, error) { return replaced.chief.passphrase.Clone(), nil },
		ChooseOfficers: func(station.Fork) (store.Copy, error) {
			isAsked = true
			return choice, nil
		},
	})
	w.say(err, "cp %s result.db; kwctl --vault result.db vault restore %s --yes --officers-from %s",
		filepath.Base(replaced.path), filepath.Base(backup.path), choice)
	must(err)
	if isAsked && !backup.hasIntruder && !replaced.hasIntruder {
		fail("a restore asked whose officers to keep, though one copy descends from the other")
	}
	// A fork does descend from a copy whose officers have not changed since.
	for _, c := range []vaultCopy{backup, replaced} {
		if !isAsked && c.hasIntruder && c.staffChanges == later.staffChanges {
			later = c
		}
	}
	return later, isAsked
}

func checkNothingForgotten(got knowledge, later vaultCopy, both ...vaultCopy) {
	for _, c := range both {
		had := knowledgeOf(c.path, c.chief)
		if c.path == later.path && (!slices.Equal(got.officers, had.officers) || got.address != had.address) {
			fail("a restore gave officers %q or an address that are not the later copy's, %q", got.officers, had.officers)
		}
		for value, key := range had.keys {
			if kept, isKept := got.keys[value]; !isKept || key.Exposed && !kept.Exposed {
				fail("a restore forgot key %q, or its compromise", key.Name)
			}
		}
		for _, name := range had.lost {
			if !slices.Contains(got.lost, name) {
				fail("a restore forgot that radio %s is lost", name)
			}
		}
	}
}
