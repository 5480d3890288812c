package vaults

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/passphrase"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// OfficerNames lists those who must give their name to open a vault. It is empty for a lone officer.
func OfficerNames(vault string) []string { return store.OfficerNames(vault) }

// PassphraseWarning says so if a new passphrase is weak, and is otherwise empty.
func PassphraseWarning(chosen p25.Secret, officer string) string {
	if !passphrase.IsWeak(chosen, officer) {
		return ""
	}
	return "the passphrase is weak: whoever copies the vault could guess it; four or more unrelated words are safer"
}

// Staff lists who can open the vault.
func Staff(env base.Env) (store.Staff, error) {
	return records.View(env.Book, func(tx *store.Tx) (store.Staff, error) { return tx.Staff(), nil })
}

// AddOfficer gives someone a role, and a passphrase of their own. From the
// second officer on, each signs in by name, the first by the one now in use.
func AddOfficer(env base.Env, name string, role store.Role, chosen p25.Secret) error {
	env, err := env.Seconded(roles.ManageOfficers, fmt.Sprintf("add %s %q", role, name))
	if err != nil {
		return err
	}
	if err := text.CheckName(name, roster.MaxName); err != nil {
		return fmt.Errorf("the officer: %w; give another", err)
	}
	return env.Change("add officer", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = fmt.Sprintf("%s %q", role, name)
		if err := tx.AddOfficer(name, role, chosen); err != nil {
			return err
		}
		return records.PublishSeedName(tx)
	})
}

// Removal is an officer who has gone, and what they may have taken along.
type Removal struct {
	store.Officer
	// Seen names the keys that they could open, and Active those that a rotation would replace.
	Seen   []string `json:"keys_seen"`
	Active []string `json:"keys_to_rotate"`
	Notes  []string `json:"notes"`
}

// RemoveOfficer revokes a passphrase, and replaces every vault key that it
// reached. The radios' keys stay as they are, until the officer rotates them.
func RemoveOfficer(env base.Env, o message.Officer, name string) (Removal, error) {
	env, err := env.Seconded(roles.ManageOfficers, fmt.Sprintf("remove officer %q", name))
	if err != nil {
		return Removal{}, err
	}
	removal, err := removeOfficer(env, name, true)
	if err != nil {
		return Removal{}, err
	}
	q := message.Question{Kind: message.Erases, Action: fmt.Sprintf("Remove %s %q", removal.Role, removal.Name)}
	q.Items = message.Items(message.Note, "their passphrase will open older backups, and nothing newer")
	if len(removal.Seen) > 0 {
		message.Add(&q, message.Note, "%s", "they could have seen "+text.Count(len(removal.Seen), "key"))
	}
	if err := message.Ask(o, q); err != nil {
		return Removal{}, err
	}
	return removeOfficer(env, name, false)
}

// removeOfficer undoes a dry run, which has then met every refusal that the real one would.
func removeOfficer(env base.Env, name string, dryRun bool) (removal Removal, err error) {
	err = env.Change("remove officer", func(tx *store.Tx, entry *store.Entry) error {
		sheet := tx.Staff().Sheet
		removed, err := tx.RemoveOfficer(name)
		if err != nil {
			return err
		}
		removal, err = describeRemoval(env, tx, removed)
		if err != nil {
			return err
		}
		entry.Detail = fmt.Sprintf("%s %q, who could have seen %q", removed.Role, removed.Name, removal.Seen)
		if !tx.Staff().Sheet.Equal(sheet) {
			removal.Notes = append(removal.Notes, "the recovery sheet is revoked too; make another")
			entry.Detail += "; revoked the recovery sheet"
		}
		if dryRun {
			return records.ErrNoChange
		}
		if removed.Role == store.Auditor {
			return nil
		}
		return records.RenewAddress(tx)
	})
	return removal, err
}

func describeRemoval(env base.Env, tx *store.Tx, removed store.Officer) (Removal, error) {
	r := Removal{Officer: removed, Seen: []string{}, Active: []string{}, Notes: []string{}}
	if removed.Role == store.Auditor {
		return r, nil
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return r, err
	}
	seen := ring.SeenBy(removed, env.Wording)
	r.Seen = append(r.Seen, seen.Keys...)
	r.Active = append(r.Active, seen.ToRotate...)
	r.Notes = append(seen.Notes, "this vault has a new address for transfers and kits; give it to the other laptops")
	fleet := env.Watch.Fleet(tx)
	hasEnrolled := keyring.HasEnrolled(fleet.Roster)
	if err := fleet.Err(); err != nil {
		return r, err
	}
	if hasEnrolled {
		r.Notes = append(r.Notes,
			"they could also have copied the firmware signing key; "+env.Wording.Say(remedy.ReplaceSeed),
			"and the radios' passwords, and the fleet's identity, which the enrolled radios keep as their owner")
	}
	auth, err := tx.AuthKeys()
	if len(auth) > 0 {
		r.Notes = append(r.Notes, "they could also have copied the authentication keys; load new ones")
	}
	return r, err
}

// ChangePassphrase gives the officer a new passphrase, and replaces every vault
// key that the old one reached. That still opens older backups, and nothing newer.
func ChangePassphrase(env base.Env, chosen p25.Secret) error {
	return env.Change("change passphrase", func(tx *store.Tx, _ *store.Entry) error {
		if err := tx.ChangePassphrase(chosen); err != nil || !tx.OpensSecrets() {
			return err
		}
		return records.RenewAddress(tx)
	})
}

// SetTwoPersonRule turns on or off the need for a second officer's passphrase
// to export or destroy keys, show a secret, or manage officers.
func SetTwoPersonRule(env base.Env, o message.Officer, on bool) error {
	action := "turn two-person rule off"
	if on {
		action = "turn two-person rule on"
	}
	env, err := env.Seconded(roles.ManageOfficers, action)
	if err != nil {
		return err
	}
	return env.Change(action, func(tx *store.Tx, _ *store.Entry) error {
		staff := tx.Staff()
		if staff.TwoPersonRule == on {
			return records.ErrNoChange
		}
		if on && len(staff.Officers) == 2 && staff.Sheet.IsZero() {
			message.Tell(o, message.Warning,
				"if either officer forgets their passphrase or leaves, the other would have no second officer; "+
					"add a third, or make a recovery sheet")
		}
		return tx.SetTwoPersonRule(on)
	})
}
