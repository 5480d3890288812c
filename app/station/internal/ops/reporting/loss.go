package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// LossNotice tells the agencies whose keys a lost radio had. Its subject is the radio.
const LossNotice ReportKind = "loss"

var lossColumns = []report.Column{
	{Title: "Key", Width: 3},
	{Title: "Issuer", Width: 2.6},
	{Title: "Algorithm", Width: 1.5},
	{Title: slnTitle, Width: 1.35, Field: "sln"},
	{Title: "Key ID", Width: 1.1},
	{Title: "In hex", Width: 1.2, Field: "key_id_hex"},
	{Title: "Check value", Width: 1.75},
	{Title: "In the radio", Width: 2.7},
	{Title: "Now", Width: 4.8},
}

// lostKey is a line of a loss report.
type lostKey struct {
	p25.KeyInfo
	name, issuer, checkValue, evidence, now string
}

func lossNotice(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	radio, err := records.Named(tx, order.subject)
	if err != nil {
		return err
	}
	if len(radio.Losses) == 0 {
		return fmt.Errorf("no loss of radio %q is on record, so its keys are still in use; %w", radio.Name, remedy.ReportLoss)
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	loss := radio.Losses[len(radio.Losses)-1]
	keys := slices.DeleteFunc(lostKeys(ring, radio, loss), func(key lostKey) bool {
		return order.issuer != "" && !strings.EqualFold(key.issuer, order.issuer)
	})
	if len(keys) == 0 && order.issuer != "" {
		return fmt.Errorf("no key of %q is known to have been in radio %q; check the name, or leave it out",
			order.issuer, radio.Name)
	}
	r.Title = "Report of a lost radio"
	r.Columns = lossColumns
	if order.issuer != "" {
		r.AddFact("To", keys[0].issuer)
	}
	addLossFacts(r, radio.Radio, loss)
	for _, key := range keys {
		r.AddRow(
			report.Text(key.name),
			report.Text(key.issuer),
			report.Text(key.Algorithm.String()),
			report.Number(key.SLN),
			report.Number(key.KeyID),
			report.Text(keyIDInHex(key.KeyID)),
			report.Text(key.checkValue),
			report.Text(key.evidence),
			report.Text(key.now),
		)
	}
	r.Signatures = []string{"Reported by " + env.Vault.Operator(), "Received for the issuer by"}
	return nil
}

func addLossFacts(r *report.Report, radio store.Radio, loss store.Loss) {
	r.AddFact("Radio", radio.Name)
	r.AddFact("Model", radio.Model)
	r.AddFact("Serial", string(radio.Serial))
	r.AddFact("Radio ID", text.NonZero(radio.ID))
	r.AddFact("RSI", text.NonZero(radio.RSI))
	r.AddFact("Asset tag", radio.AssetTag)
	r.AddFact("Holder", radio.Holder)
	r.AddFact("Department", radio.Department)
	r.AddFact("Case number", loss.Case)
	if !loss.Since.IsZero() {
		r.AddFact("Last in safe hands", loss.Since.Local().Format(time.DateOnly))
	}
	r.AddFact("Reported lost", message.Stamp(loss.At))
	r.AddFact("Keys last listed", message.Stamp(radio.Seen.At))
	if loss.Found {
		r.AddFact("Found again", "yes")
	}
	r.AddFact("Statement", "This radio held the keys below, or may have. Whoever has it can hear what they protect.")
}

// lostKeys has the vault's keys that a loss exposed, and then other owners' that the radio listed.
func lostKeys(ring *keyring.Ring, radio keyring.Radio, loss store.Loss) (keys []lostKey) {
	for _, key := range ring.Keys() {
		isKept := loss.Number != 0 && keyring.IsAccepted(key, loss.Number)
		if !slices.Contains(loss.Keys, key.Ref) && !isKept {
			continue
		}
		line := lostKey{KeyInfo: key.KeyInfo, name: key.Label(), issuer: key.Issuer, checkValue: string(key.CheckValue)}
		line.evidence = "possibly"
		for _, h := range radio.Holdings {
			if h.Key == key.Ref && keyring.IsHeld(h) {
				line.evidence = string(audit.VerdictOn(h))
			}
		}
		line.now = standingAfterLoss(ring, key)
		keys = append(keys, line)
	}
	for _, h := range radio.Holdings {
		owner := ring.Owner(radio.Ref, h.KeyInfo)
		if keyring.IsUnknown(h) || owner != "" && !keyring.IsOurs(h) {
			keys = append(keys, lostKey{
				KeyInfo: h.KeyInfo, name: "(not this vault's)", issuer: cmp.Or(owner, "not known"),
				evidence: "its ID was listed", now: "only its owner can replace it",
			})
		}
	}
	return keys
}

func standingAfterLoss(ring *keyring.Ring, key *store.Key) string {
	switch next := ring.Current(key); {
	case !key.Exposed:
		return "kept in use, as an accepted risk"
	case next != key:
		return fmt.Sprintf("compromised; followed by key ID %s", keyIDWords(next.KeyID))
	case key.Awaits != nil:
		return "compromised; a replacement is needed"
	}
	return "compromised"
}
