package vaults

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/devicefw/drbg"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Check reads and verifies all of a vault, and changes nothing.
func Check(path string, in store.SignIn) (store.Report, error) {
	if err := CheckOperator(in.Operator); err != nil {
		return store.Report{}, err
	}
	return in.Check(path)
}

// RepairOptions says which vault to repair.
type RepairOptions struct {
	Vault string
	store.SignIn
	// Backup supplies lost rows. If it is empty and one is needed, the newest in the backup folder is tried.
	Backup string
	// Earlier, if set, is asked for the passphrase of a backup that was named, where that is another.
	Earlier func() (p25.Secret, error)
}

// Repaired is what a repair did.
type Repaired struct {
	store.Report
	// Backup is the one that it used, if any.
	Backup string `json:"backup,omitempty"`
	// Notes say what the officer must now do.
	Notes []string `json:"notes"`
}

// DescribeFix words what a repair does about one damaged thing.
func DescribeFix(d store.Damage) string {
	switch {
	case d.Fix == store.Corrected:
		return fmt.Sprintf("%v: corrected", d)
	case d.Fix == store.FromBackup:
		return fmt.Sprintf("%v: taken from the backup, and proven current", d)
	case d.Part == store.PartLog:
		return fmt.Sprintf("%v: left as a marked gap", d)
	case d.Fix == store.Unproven && d.Name == "":
		return fmt.Sprintf("%v: some of it is missing, or cannot be proven current", d)
	case d.Fix == store.Unproven:
		return fmt.Sprintf("%v: out of date, and given its true status again", d)
	}
	return fmt.Sprintf("%v: set aside", d)
}

// setAsideAdvice says what follows from losing a part, where that is not plain.
var setAsideAdvice = map[store.Part]string{
	store.PartKey: "a key whose record was set aside is in no group, and radios keep it as an unknown key; " +
		"if it is still active, check it and give it its groups again, and otherwise replace it",
	store.PartKeyBytes: "a key whose material was set aside counts as destroyed, and radios keep it as an " +
		"unknown key; replace it",
	store.PartRadio: "a radio whose record was set aside is in repair, unless it was lost or retired; " +
		"check its record and plan, and put it back in service",
	store.PartHoldings: "audit each radio whose list of keys was set aside",
	store.PartKit:      "a kit whose record was set aside cannot be merged, and no loss counts its keys; rotate those",
	store.PartMark:     "mark other owners' keys again",
	store.PartFirmware: "add the firmware again from its file",
	store.PartSecret:   "a radio whose password was set aside may need a reset",
}

// repairer is one repair.
type repairer struct {
	RepairOptions
	officer message.Officer
	notes   []string
	// newest is the backup folder's newest, once a repair without one has been found to lose something.
	newest string
	// isAsked is set once the backup, if any, has opened.
	isAsked bool
}

var errBackupWanted = errors.New("a backup might save some of it")

// Repair rebuilds a damaged vault, and keeps the damaged file beside it.
func Repair(o message.Officer, options RepairOptions) (Repaired, error) {
	if err := CheckOperator(options.Operator); err != nil {
		return Repaired{}, err
	}
	r := &repairer{RepairOptions: options, officer: o}
	report, err := r.run()
	if errors.Is(err, errBackupWanted) {
		r.Backup = r.newest
		r.Earlier = nil
		report, err = r.run()
		if err != nil && !r.isAsked {
			message.Tell(o, message.Warning, "the newest backup, %s, was not used: %v", r.Backup, err)
			r.Backup = ""
			report, err = r.run()
		}
	}
	if err != nil {
		return Repaired{}, logRefusal(r.Vault, r.SignIn, err)
	}
	return Repaired{Report: report, Backup: r.Backup, Notes: append([]string{}, r.notes...)}, nil
}

func (r *repairer) run() (store.Report, error) {
	return store.Repair{Path: r.Vault, SignIn: r.SignIn, Backup: r.Backup, Earlier: r.Earlier, Amend: r.amend}.Run()
}

func (r *repairer) amend(tx, backup *store.Tx, damage []store.Damage) error {
	if err := roles.Check(tx.Officer(), roles.KeepVault); err != nil {
		return err
	}
	isLossy := slices.ContainsFunc(damage, store.Damage.IsLoss)
	if isLossy && backup == nil && r.newest == "" {
		r.newest = newestBackup(tx)
		if r.newest != "" {
			return errBackupWanted
		}
	}
	r.isAsked = true
	q := message.Question{Kind: message.Warning, Action: "Repair the vault " + r.Vault, Routine: !isLossy}
	var fixes []string
	for _, d := range damage {
		fixes = append(fixes, DescribeFix(d))
		if !d.IsLoss() {
			continue
		}
		message.Add(&q, message.Erases, "%s", DescribeFix(d))
		if advice := setAsideAdvice[d.Part]; advice != "" && !slices.Contains(r.notes, advice) {
			r.notes = append(r.notes, advice)
		}
	}
	if isLossy && backup == nil {
		message.Add(&q, message.Note, "a backup may have some of these; to try one, decline and name it")
	}
	if err := message.Ask(r.officer, q); err != nil {
		return err
	}
	if err := r.restoreFleetSecrets(tx, backup); err != nil {
		return err
	}
	if err := distrustSetAside(tx, damage); err != nil {
		return err
	}
	detail := text.Count(len(fixes), "damaged part") + ": " + strings.Join(fixes, "; ")
	_, err := tx.Log(store.Entry{Action: "repair vault", Detail: detail})
	return err
}

// distrustSetAside is for the radios whose records may have lost message numbers.
func distrustSetAside(tx *store.Tx, damage []store.Damage) error {
	isSetAside := map[string]bool{}
	for _, d := range damage {
		if d.Part == store.PartRadio && d.IsLoss() {
			isSetAside[d.Name] = true
		}
	}
	return distrustNumbers(tx, func(radio store.Radio) bool { return isSetAside[radio.Name] })
}

// restoreFleetSecrets gives the vault back any of the three secrets that it cannot work without.
func (r *repairer) restoreFleetSecrets(tx, backup *store.Tx) error {
	if !has(tx, records.IdentitySecret) {
		if err := r.restoreIdentity(tx, backup); err != nil {
			return err
		}
	}
	if !has(tx, records.SeedSecret) {
		if err := r.restoreSeed(tx, backup); err != nil {
			return err
		}
	}
	addresses, err := records.ReadAddresses(tx)
	addresses.Wipe()
	if err == nil {
		return nil
	}
	// The backup's address may have been revoked since, so it only opens what was sent to it.
	var former records.Addresses
	if backup != nil {
		former, _ = records.ReadAddresses(backup)
		defer former.Wipe()
	}
	r.notes = append(r.notes, "this vault has a new address for transfers and kits; give it to the other laptops")
	return records.NewAddress(tx, former)
}

func has(tx *store.Tx, name store.SecretName) bool {
	value := secretOf(tx, name)
	defer value.Wipe()
	return value.Len() > 0
}

// secretOf is empty if there is no such vault, or it cannot give the secret.
func secretOf(tx *store.Tx, name store.SecretName) (value p25.Secret) {
	if tx != nil {
		value, _ = tx.Secret(name)
	}
	return value
}

// restoreIdentity takes that of any backup, since it never changes.
func (r *repairer) restoreIdentity(tx, backup *store.Tx) error {
	identity := secretOf(backup, records.IdentitySecret)
	defer identity.Wipe()
	if identity.Len() > 0 {
		r.notes = append(r.notes, "the fleet's identity was taken from the backup")
		return tx.SetSecret(records.IdentitySecret, identity)
	}
	r.notes = append(r.notes, "the fleet's identity is lost, so reset each Keywright radio and enroll it again")
	return setIdentity(tx)
}

// restoreSeed takes the backup's unless that has been replaced. Otherwise it makes
// another. It signs the library again with either.
func (r *repairer) restoreSeed(tx, backup *store.Tx) error {
	replaced, err := store.FormerSeeds.Get(tx)
	if err != nil {
		return err
	}
	seed := secretOf(backup, records.SeedSecret)
	note := "the firmware signing key was taken from the backup"
	if seed.Len() == 0 || slices.Contains(replaced, firmware.SeedName(seed)) {
		seed.Wipe()
		seed = secret.Random(drbg.SeedSize)
		note = "the firmware signing key is lost, so there is a new one, which each radio gets when it is next keyed"
	}
	defer seed.Wipe()
	r.notes = append(r.notes, note)
	library, err := tx.Packages()
	if err != nil {
		return err
	}
	for _, info := range library {
		p, err := tx.Package(info.Hash)
		if err == nil {
			p, err = firmware.Sign(seed, p.Release())
		}
		if err != nil {
			return err
		}
		if err := tx.AddPackage(p); err != nil {
			return err
		}
	}
	if err := tx.SetSecret(records.SeedSecret, seed); err != nil {
		return err
	}
	return records.PublishSeedName(tx)
}
