package programming

import (
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// SecureEntry is a private entry, and what it depends on.
type SecureEntry struct {
	Entry   model.Ref     `json:"entry"`
	Path    model.Path    `json:"path"`
	Privacy model.Privacy `json:"privacy"`
	// SLN is nil while the entry has no key.
	SLN *p25.SLN `json:"sln"`
	// Keys names the vault's active keys of that SLN.
	Keys  []string `json:"keys"`
	Zones []string `json:"zones"`
	// Lacking names the radios that are planned to have the personality, and no key for that SLN.
	Lacking []string `json:"radios_lacking"`
}

// SecureEntries lists a personality's private entries.
func SecureEntries(env base.Env, p *model.Personality) ([]SecureEntry, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]SecureEntry, error) {
		lacking, err := radiosLacking(env, tx, p)
		if err != nil {
			return nil, err
		}
		keys, err := tx.Keys()
		if err != nil {
			return nil, err
		}
		names := map[p25.SLN][]string{}
		for _, key := range TrafficKeys(keys) {
			if key.Usable {
				names[key.SLN] = append(names[key.SLN], key.Name)
			}
		}
		zones := p.ZonesByEntry()
		entries := []SecureEntry{}
		for e := range p.Entries() {
			if e.Voice != model.Private {
				continue
			}
			entry := SecureEntry{Entry: e.Ref(), Path: e.Path, Privacy: e.Privacy, Keys: []string{}, Lacking: []string{}}
			entry.Zones = append([]string{}, zones[e.Ref()]...)
			if sln, hasKey := p.SLN(e.System, e.Key); hasKey {
				entry.SLN = &sln
				entry.Keys = append(entry.Keys, names[sln]...)
				entry.Lacking = lacking[sln]
			}
			entries = append(entries, entry)
		}
		return entries, nil
	})
}

// radiosLacking names, for each SLN that a personality uses, its radios whose plan leaves that empty.
func radiosLacking(env base.Env, tx *store.Tx, p *model.Personality) (map[p25.SLN][]string, error) {
	radios, err := tx.Radios()
	if err != nil {
		return nil, err
	}
	auditor, err := env.Auditor(tx)
	if err != nil {
		return nil, err
	}
	lacking := map[p25.SLN][]string{}
	for sln := range p.KeyUse() {
		lacking[sln] = []string{}
	}
	for _, radio := range plannedFor(radios, p.Name) {
		record, err := records.Named(tx, radio.Name)
		if err != nil {
			return nil, err
		}
		layout := auditor.Audit(record).Layout
		for sln := range lacking {
			if slot := layout.Keysets.For(sln); layout.Slots[slot] == nil && !layout.Kept[slot] {
				lacking[sln] = append(lacking[sln], radio.Name)
			}
		}
	}
	return lacking, nil
}
