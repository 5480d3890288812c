package views

import (
	"slices"
	"strings"
	"unicode/utf8"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KeyColumns are those of a list of the vault's keys.
func KeyColumns() []ui.Field[*store.Key] {
	type key = *store.Key
	return []ui.Field[key]{
		ui.Col("Name", 2.2, withGeneration),
		ui.Col("Status", 1.75, keyStatus),
		ui.Col("Keyset", 0.9, func(k key) p25.Keyset { return k.KeysetIn(p25.ActiveKeyset) }),
		ui.Col(wording.SLNLabel, 1.15, func(k key) p25.SLN { return k.SLN }),
		wording.KeyIDCol(1.7, func(k key) p25.KeyID { return k.KeyID }),
		ui.Col("Algorithm", 1.25, func(k key) p25.Algorithm { return k.Algorithm }),
		ui.Col("Check", 1.05, func(k key) keyloader.CheckValue { return k.CheckValue }),
		ui.Col("Groups", 1.45, func(k key) string { return strings.Join(k.Groups, ", ") }),
	}
}

// withGeneration shortens a long name before its generation, which is all that tells a rotation's keys apart.
func withGeneration(key *store.Key) string {
	const longest = 22
	label := key.Label()
	suffix := strings.TrimPrefix(label, key.PlainName())
	if key.Generation < 2 || utf8.RuneCountInString(label) <= longest {
		return label
	}
	return text.Shorten(label, longest-len(suffix)-2) + "…" + suffix
}

func keyStatus(k *store.Key) ui.Mark {
	if station.ExpiryWarning(*k) != "" {
		return ui.Doubtful.Mark("Rotate soon")
	}
	return wording.Status(k.Status)
}

// TickedKeyPicker is a KeyPicker that starts at some named keys, if there are any.
func TickedKeyPicker(known *snapshot.Records, names []string) (*ui.Select, func() station.Selection) {
	if len(names) == 0 {
		return KeyPicker(known)
	}
	const longest = 50
	var ticked []string
	for _, key := range known.Keys {
		if slices.Contains(names, key.Name) {
			ticked = append(ticked, key.Label())
		}
	}
	label := text.Count(len(names), "key") + ": " + text.Printable(text.Shorten(text.Some(ticked), longest))
	picker, picked := KeyPicker(known, label)
	picker.Selected = label
	return picker, func() station.Selection {
		if picker.Selected == label {
			return station.Selection{Names: names}
		}
		return picked()
	}
}
