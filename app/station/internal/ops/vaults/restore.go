package vaults

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/remedy"
	"keywright/serialproto/p25"
	"keywright/store"
)

// RestoreOptions says which backup is to take which vault's place.
type RestoreOptions struct {
	Backup, Vault string
	// SignIn opens the backup.
	store.SignIn
	// Current, if set, is asked for the vault's passphrase, where that is another. It may give an empty one.
	Current func() (p25.Secret, error)
	// AskSecond, if set, gets the second officer where either copy has the two-person rule.
	AskSecond func(base.SecondRequest) (base.Second, error)
	// ChooseOfficers, if set, is asked where the officers were changed separately in each copy.
	ChooseOfficers func(Fork) (store.Copy, error)
}

// Fork is the officers of two copies, neither of which descends from the other.
type Fork struct{ Backup, Vault store.Staff }

// DescribeStaff words who can open a copy, in one line.
func DescribeStaff(staff store.Staff) string {
	var parts []string
	for _, officer := range staff.Officers {
		parts = append(parts, fmt.Sprintf("%s %q", officer.Role, officer.Name))
	}
	if staff.TwoPersonRule {
		parts = append(parts, "the two-person rule")
	}
	if !staff.Sheet.IsZero() {
		parts = append(parts, "the recovery sheet of "+message.Stamp(staff.Sheet))
	}
	return strings.Join(parts, ", ")
}

// restorer is one restore.
type restorer struct {
	RestoreOptions
	officer message.Officer
	second  string
	notes   []string
}

// Restore puts a backup in place of a vault, and carries over what that knew and would be
// unsafe to forget. It returns where the replaced vault was kept, if there was one.
func Restore(o message.Officer, options RestoreOptions) (kept string, err error) {
	if err := CheckOperator(options.Operator); err != nil {
		return "", err
	}
	r := &restorer{RestoreOptions: options, officer: o}
	kept, err = store.Restoration{
		Backup: r.Backup, Path: r.Vault, Passphrase: r.Passphrase, Operator: r.Operator, Factor: r.Factor,
		Current: r.Current, Decide: r.decide, Amend: r.amend,
	}.Run()
	if err != nil {
		return "", logRefusal(r.Vault, r.SignIn, err)
	}
	message.TellAll(o, message.Note, r.notes)
	return kept, nil
}

// logRefusal is for work on a vault that is not open. It returns the failure, worded as a refusal if it is one.
func logRefusal(path string, in store.SignIn, failure error) error {
	if errors.Is(failure, store.ErrNoSecrets) {
		failure = roles.Check(store.Officer{Name: in.Operator, Role: store.Auditor}, roles.KeepVault)
	}
	if !errors.Is(failure, roles.ErrForbidden) {
		return failure
	}
	if vault, err := in.Open(path); err == nil {
		base.Env{Book: records.Book{Vault: vault}}.LogRefusal(roles.KeepVault)
		_ = vault.Close()
	}
	return failure
}

// decide checks the officer's role in both copies, and asks all that there is to ask.
func (r *restorer) decide(copies store.Copies) (officersFrom store.Copy, err error) {
	for _, tx := range opened(copies) {
		if err := roles.Check(tx.Officer(), roles.KeepVault); err != nil {
			return "", err
		}
	}
	officersFrom = copies.Later
	if officersFrom == "" {
		officersFrom, err = r.chooseOfficers(Fork{Backup: copies.Backup.Staff(), Vault: copies.Tx.Staff()})
	}
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(r.Vault); err != nil {
		return officersFrom, nil // with nothing to replace, a restore only copies the backup
	}
	if err := message.Ask(r.officer, r.question(copies, officersFrom)); err != nil {
		return "", err
	}
	return officersFrom, r.askSecond(copies)
}

func opened(copies store.Copies) []*store.Tx {
	if copies.Tx == nil {
		return []*store.Tx{copies.Backup}
	}
	return []*store.Tx{copies.Backup, copies.Tx}
}

func (r *restorer) chooseOfficers(fork Fork) (chosen store.Copy, err error) {
	if r.ChooseOfficers != nil {
		chosen, err = r.ChooseOfficers(fork)
	}
	if err == nil && chosen == "" {
		err = fmt.Errorf("%w. The backup has %s. The vault has %s; %w",
			store.ErrForked, DescribeStaff(fork.Backup), DescribeStaff(fork.Vault), remedy.ChooseOfficers)
	}
	return chosen, err
}

func (r *restorer) question(copies store.Copies, officersFrom store.Copy) message.Question {
	q := message.Question{Kind: message.Warning}
	q.Action = fmt.Sprintf("Replace the vault %s with the backup %s", r.Vault, r.Backup)
	switch {
	case copies.IsOlder:
		message.Add(&q, message.Note, "the backup is a later state of this vault, so nothing is lost")
	case copies.Locked != nil:
		message.Add(&q, message.Note, "names, plans, personalities and the log go back to the backup's")
		message.Add(&q, message.Weakens, "the vault does not open with the backup's passphrase, so newer keys are NOT "+
			"carried over, and the backup's officers and passphrases come back; to avoid that, give the present "+
			"passphrase too")
	default:
		message.Add(&q, message.Note, "names, plans, personalities and the log go back to the backup's")
		message.Add(&q, message.Note, "compromises, losses, newer keys and what radios hold are carried over, "+
			"as far as the vault can be read")
	}
	if copies.Tx != nil {
		from := copies.Backup
		if officersFrom == store.ReplacedCopy {
			from = copies.Tx
		}
		message.Add(&q, message.Note, "it will have %s", DescribeStaff(from.Staff()))
	}
	message.Add(&q, message.Note, "the replaced vault is kept beside it")
	return q
}

// askSecond needs a second officer if either copy has the two-person rule.
func (r *restorer) askSecond(copies store.Copies) (err error) {
	var ruled []*store.Tx
	for _, tx := range opened(copies) {
		if tx.Staff().TwoPersonRule {
			ruled = append(ruled, tx)
		}
	}
	if len(ruled) == 0 {
		return nil
	}
	later := map[store.Copy]*store.Tx{store.BackupCopy: copies.Backup, store.ReplacedCopy: copies.Tx}[copies.Later]
	r.second, err = base.Seconding{
		Ask:      r.AskSecond,
		Right:    roles.KeepVault,
		Work:     "restore the backup " + r.Backup,
		First:    r.Operator,
		Identify: func(in store.SignIn) (store.Officer, error) { return identifySecond(in, later, ruled) },
	}.Run()
	return err
}

// identifySecond takes any officer of the later copy. One of the earlier serves
// only where the rule has since been turned off, and in a fork each copy that has
// the rule must know them.
func identifySecond(in store.SignIn, later *store.Tx, ruled []*store.Tx) (second store.Officer, err error) {
	if later != nil {
		second, err = later.IdentifyBy(in)
		if err == nil || later.Staff().TwoPersonRule {
			return second, err
		}
	}
	for _, tx := range ruled {
		second, err = tx.IdentifyBy(in)
		if err != nil {
			break
		}
	}
	return second, err
}

func (r *restorer) amend(restored *store.Tx, replaced store.Replaced) (err error) {
	r.notes, err = carryOver(restored, replaced)
	if err != nil {
		return err
	}
	details := append([]string{"from " + r.Backup}, r.notes...)
	if r.second != "" {
		details = append(details, fmt.Sprintf("second officer %q", r.second))
	}
	_, err = restored.Log(store.Entry{Action: "restore vault", Detail: strings.Join(details, "; ")})
	return err
}
