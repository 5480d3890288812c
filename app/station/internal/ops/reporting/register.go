package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/store"
)

// The papers on keys. The subject of a DestructionCertificate is one key, or none for all.
const (
	KeyRegister            ReportKind = "keys"
	DestructionCertificate ReportKind = "destruction"
)

// holdersByKey names, for each key, the devices that hold it or may, lost ones too.
func holdersByKey(env base.Env, tx *store.Tx, ring *keyring.Ring) (map[store.KeyRef][]string, error) {
	holders := map[store.KeyRef][]string{}
	fleet := env.Watch.Fleet(tx)
	for radio := range fleet.All {
		for _, key := range ring.MayHold(radio) {
			holders[key] = append(holders[key], radio.Name)
		}
	}
	for _, names := range holders {
		slices.SortFunc(names, text.Naturally)
	}
	return holders, fleet.Err()
}

// listCell has every name, but on paper leaves a long list to an annex.
func (o reportOrder) listCell(names []string) report.Cell {
	if o.format == "pdf" && len(names) > mostInACell {
		return report.Text("see below")
	}
	return report.Text(strings.Join(names, ", "))
}

// addWholeLists gives in an annex each list of holders that listCell leaves to it.
func addWholeLists(r *report.Report, title string, keys []*store.Key, holders map[store.KeyRef][]string) {
	annex := report.Section{Title: title, Columns: []report.Column{{Title: "Key", Width: 1}, {Title: "Radios", Width: 5}}}
	for _, key := range keys {
		if names := holders[key.Ref]; len(names) > mostInACell {
			annex.AddRow(report.Text(key.Label()), report.Text(strings.Join(names, ", ")))
		}
	}
	if len(annex.Rows) > 0 {
		r.Annexes = append(r.Annexes, annex)
	}
}

var registerColumns = []report.Column{
	{Title: "Key", Width: 2.5},
	{Title: "Algorithm", Width: 1.8},
	{Title: slnTitle, Width: 1.6, Field: "sln"},
	{Title: "Keyset", Width: 1.3},
	{Title: "Key ID", Width: 1.3},
	{Title: "In hex", Width: 1.4, Field: "key_id_hex"},
	{Title: "Check value", Width: 2},
	{Title: "Issuer", Width: 2.1},
	{Title: "From", Width: 2.05},
	{Title: "Period ends", Width: 2.05},
	{Title: "Status", Width: 2.4},
	{Title: "Holders", Width: 1.45},
	{Title: "Held by", Width: 1.85},
}

func keyRegister(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	holders, err := holdersByKey(env, tx, ring)
	if err != nil {
		return err
	}
	r.Title = "Register of keys"
	r.Columns = registerColumns
	keys := slices.Clone(ring.Keys())
	slices.SortStableFunc(keys, func(a, b *store.Key) int { return cmp.Compare(a.SLN, b.SLN) })
	for _, key := range keys {
		r.AddRow(
			report.Text(key.Label()),
			report.Text(key.Algorithm.String()),
			report.Number(key.SLN),
			report.Text(cmp.Or(text.NonZero(key.Keyset), "active")),
			report.Number(key.KeyID),
			report.Text(keyIDInHex(key.KeyID)),
			report.Text(key.CheckValue),
			report.Text(key.Issuer),
			dayIfAny(key.Created),
			dayIfAny(key.Expires),
			statusCell(key),
			report.Number(len(holders[key.Ref])),
			order.listCell(holders[key.Ref]),
		)
	}
	r.AddFact("Keys", fmt.Sprint(len(keys)))
	r.AddFact("Holders", "Every radio or other device whose record has the key, checked or only declared, lost ones too. "+
		"A key with no issuer is this agency's own.")
	addWholeLists(r, "Holders in full", keys, holders)
	r.Signatures = []string{"Prepared by " + env.Vault.Operator(), "Reviewed by"}
	return nil
}

func statusCell(key *store.Key) report.Cell {
	switch {
	case key.Status == store.Compromised:
		return report.Alarm(key.Status)
	case key.Exposed:
		return report.Text("compromised, " + key.Status)
	}
	return report.Text(key.Status)
}

var destructionColumns = []report.Column{
	{Title: "Key", Width: 2.9},
	{Title: "Algorithm", Width: 1.5},
	{Title: slnTitle, Width: 1.35, Field: "sln"},
	{Title: "Key ID", Width: 1.1},
	{Title: "In hex", Width: 1.2, Field: "key_id_hex"},
	{Title: "Check value", Width: 1.9},
	{Title: "Issuer", Width: 1.9},
	{Title: "Destroyed", Width: 3.1},
	{Title: "By", Width: 1.7},
	{Title: "Witness", Width: 1.7},
	{Title: "May still be in", Width: 2.8},
}

func destructionCertificate(env base.Env, tx *store.Tx, r *report.Report, order reportOrder) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	isKept := func(key *store.Key) bool { return key.Status != store.Destroyed }
	keys := slices.DeleteFunc(slices.Clone(ring.Keys()), isKept)
	if order.subject != "" {
		key, err := tx.Key(order.subject)
		if err != nil {
			return err
		}
		if key.Status != store.Destroyed {
			return fmt.Errorf("key %q is %s, so its destruction cannot be certified; choose one that is destroyed",
				key.Name, key.Status)
		}
		keys = []*store.Key{ring.Key(key.Ref)}
	}
	holders, err := holdersByKey(env, tx, ring)
	if err != nil {
		return err
	}
	kits, err := tx.Kits()
	if err != nil {
		return err
	}
	r.Title = "Certificate of destruction"
	r.Columns = destructionColumns
	r.AddFact("Statement", "The keys below were overwritten in this vault, and cannot be loaded from it again. "+
		"A backup from before then still has them, as may any device or copy that is named here.")
	var copies []string
	for _, key := range keys {
		when := "see the log"
		if !key.Destruction.At.IsZero() {
			when = message.Stamp(key.Destruction.At)
		}
		r.AddRow(
			report.Text(key.Label()),
			report.Text(key.Algorithm.String()),
			report.Number(key.SLN),
			report.Number(key.KeyID),
			report.Text(keyIDInHex(key.KeyID)),
			report.Text(key.CheckValue),
			report.Text(key.Issuer),
			report.Text(when),
			report.Text(key.Destruction.By),
			report.Text(key.Destruction.Witness),
			order.listCell(holders[key.Ref]),
		)
		for _, place := range copiesOf(*key, kits) {
			copies = append(copies, key.Label()+" went to "+place)
		}
	}
	r.AddFact("Copies", strings.Join(copies, "; "))
	addWholeLists(r, "Where they may still be, in full", keys, holders)
	r.Signatures = []string{"Destroyed by", "Witnessed by"}
	return nil
}
