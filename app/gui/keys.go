package gui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/secret"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
	"keywright/store"
)

const allGroups = "All groups"

type keyScreen struct {
	holder
	full     fyne.CanvasObject
	group    *widget.Select
	keys     *list[store.Key]
	rollouts *list[station.Rollout]
	detail   *fyne.Container
	selected store.KeyRef
	// algorithm is that of the last new key.
	algorithm p25.Algorithm
}

func keyStatus(k store.Key) mark {
	if station.ExpiryWarning(k) != "" {
		return mark{"Rotate soon", doubtful}
	}
	return status(k.Status)
}

func newKeyScreen(u *ui) *keyScreen {
	s := &keyScreen{holder: newHolder(u), detail: container.NewStack(), algorithm: p25.AES256}
	s.keys = newList(u, "No key matches.",
		col("Name", 2, func(k store.Key) string { return k.Name }), col("Status", 1.8, keyStatus),
		col("Keyset", 1, func(k store.Key) p25.Keyset { return k.KeysetIn(p25.ActiveKeyset) }), col("SLN", 0.9, func(k store.Key) p25.SLN { return k.SLN }),
		col("Key ID", 1, func(k store.Key) p25.KeyID { return k.KeyID }), col("Algorithm", 1.3, func(k store.Key) p25.Algorithm { return k.Algorithm }),
		col("Check", 1.1, func(k store.Key) keyloader.CheckValue { return k.CheckValue }),
		col("Groups", 1.6, func(k store.Key) string { return strings.Join(k.Groups, ", ") }))
	s.keys.onSelected = s.showKey
	type rollout = station.Rollout
	s.rollouts = newList(u, "No rotation is under way. Rotate makes the next keys, in the inactive keyset.",
		col("Key", 1.5, func(r rollout) string { return r.Old.Name }), col("Followed by", 1.5, func(r rollout) string { return r.New.Name }),
		col("Have it", 1, func(r rollout) int { return len(r.Have) }), col("Talk with it", 1.2, func(r rollout) int { return len(r.Using) }),
		col("Still to visit", 3.5, func(r rollout) mark {
			if len(r.Lack) == 0 {
				return mark{"None", good}
			}
			return mark{text.Some(r.Lack), doubtful}
		}))
	s.group = choose(allGroups, allGroups)
	s.group.OnChanged = func(string) { s.refresh() }
	filters := container.NewBorder(nil, nil, atLeast(190, 0, s.group), nil, s.keys.searchBox(u, "Search the keys"))
	s.full = page("Keys", container.NewAppTabs(
		container.NewTabItem("Keys", container.NewBorder(nil, nil, nil, atLeast(300, 0, card(s.detail)), card(above(filters, s.keys.content)))),
		container.NewTabItem("Rotation", card(s.rollouts.content))),
		append([]fyne.CanvasObject{
			u.more("Export", u.menuItem("To a KFDtool container…", nil, s.export), u.menuItem("To another vault…", nil, s.transfer)),
			u.button("Rotate", theme.MediaReplayIcon(), s.rotate),
		}, s.starters()...)...)
	return s
}

func (s *keyScreen) starters() []fyne.CanvasObject {
	return []fyne.CanvasObject{
		s.button("Import", theme.DownloadIcon(), func() { s.askFile("Import keys", "CSV, xlsx, .ekc or a transfer", s.importData) }),
		s.button("Type in", theme.DocumentCreateIcon(), func() { s.newKey(true) }),
		primary(s.button("Generate", theme.ContentAddIcon(), func() { s.newKey(false) })),
	}
}

func (s *keyScreen) refresh() {
	if len(s.records.keys) == 0 {
		replace(s.body, page("Keys", empty(glyph("key"), "No keys yet",
			"Generate your first key, type in one that you were given, or import a spreadsheet or a KFDtool container.", s.starters()...)))
		return
	}
	s.group.SetOptions(append([]string{allGroups}, s.records.groups()...))
	replace(s.detail)
	replace(s.body, s.full)
	s.rollouts.set(s.records.rollouts)
	s.keys.set(slices.DeleteFunc(slices.Clone(s.records.keys), func(k store.Key) bool {
		return s.group.Selected != allGroups && !station.InGroups(k, []string{s.group.Selected})
	})).reselect(func(k store.Key) bool { return k.Ref == s.selected })
}

func (s *keyScreen) showKey(key store.Key) {
	s.selected = key.Ref
	holders := newList(s.ui, "No radio has held it.", col("Radio", 1, func(h station.Holder) string { return h.Radio }),
		col("Holds it", 1.1, func(h station.Holder) mark { return status(cmp.Or(h.Now, "gone")) }))
	end := func(label string, to store.KeyStatus) *fyne.MenuItem {
		return s.menuItem(label, nil, func() {
			s.run(task{name: "Marking " + key.Name + " " + string(to), work: func(j *job) error { return j.EndKeys(j.officer, []string{key.Name}, to) }})
		})
	}
	actions := row(s.button("Edit", theme.DocumentCreateIcon(), func() { s.edit(key) }), s.more("More",
		s.menuItem("Custody report…", nil, func() { s.report(station.CustodyReport, key.Name) }), separator(),
		end("Retire…", store.Retired), end("Mark as compromised…", store.Compromised), end("Destroy…", store.Destroyed)))
	facts := factSheet(fact("Type", map[bool]string{true: "Key encryption key", false: "Traffic key"}[key.KEK]), fact("Check value", key.CheckValue),
		fact("Created", when(key.Created)), fact("Period ends", cmp.Or(when(key.Expires), "never")))
	replace(s.detail, container.NewBorder(column(clipped(subheading(key.Name)), facts), actions, nil, nil, holders.content))
	s.fetch(func(st *station.Station) func() {
		all, _ := st.Holders(key.Name) // the reload reports a vault that cannot be read
		return func() { holders.set(all) }
	})
}

func (s *keyScreen) edit(key store.Key) {
	name, groups, days := s.entry(key.Name, ""), s.entry(strings.Join(key.Groups, ", "), "separated by commas"), s.entry("", "none")
	if !key.Expires.IsZero() {
		days.Text = fmt.Sprintf("%.0f", key.Expires.Sub(key.Created).Hours()/24)
	}
	keyset := s.entry(text.NonZero(key.Keyset), "whichever is active")
	s.form("Edit "+key.Name, "Save", func() (task, error) {
		var n numbers
		edit := station.KeyEdit{Name: new(name.trimmed()), Groups: new(table.SplitList(groups.Text)), Period: new(number[station.Days](&n, "the period", days, 0, 36500))}
		edit.Keyset = new(number(&n, "the keyset", keyset, 0, p25.KEKKeyset))
		return task{name: "Saving " + key.Name, work: func(j *job) error { _, err := j.EditKey(key.Name, edit); return err }}, n.err
	}, item("Name", name), item("Groups", groups), item("Keyset", keyset), item("Period, in days", days))
}

// keyPicker offers all keys, each group, and each key.
func (u *ui) keyPicker(extra ...string) (*widget.Select, func() station.Selection) {
	const all, group, key = "All active keys", "Group: ", "Key: "
	options := append([]string{all}, extra...)
	for _, name := range u.records.groups() {
		options = append(options, group+name)
	}
	for _, name := range u.records.keyNames(func(k store.Key) bool { return k.Status != store.Destroyed }) {
		options = append(options, key+name)
	}
	picker := choose("", options...)
	return picker, func() station.Selection {
		if name, ok := strings.CutPrefix(picker.Selected, group); ok {
			return station.Selection{Groups: []string{name}}
		} else if name, ok := strings.CutPrefix(picker.Selected, key); ok {
			return station.Selection{Names: []string{name}}
		}
		return station.Selection{All: picker.Selected == all}
	}
}

func (s *keyScreen) rotate() {
	picker, picked := s.keyPicker()
	keyset := s.entry("", "the other of 1 and 2")
	s.form("Rotate keys", "Rotate", func() (task, error) {
		var n numbers
		selection, to := picked(), number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1)
		return task{name: "Rotating", work: func(j *job) error {
			rotated, err := j.Rotate(j.officer, selection, to)
			j.say(good, "Generated %s. Sync the radios, then change each over.", text.Count(len(rotated), "next key"))
			return err
		}}, n.err
	}, item("Keys", picker), item("Into keyset", keyset))
}

func (s *keyScreen) importData(path string, data []byte) {
	passphrase, fix := s.masked(""), widget.NewCheck("Fix parity of DES keys, instead of refusing them", nil)
	items := []*widget.FormItem{item("File", paragraph(path)), item("", fix)}
	if keyfile.IsContainer(data) {
		items = append(items, item("Its passphrase", passphrase))
	}
	s.form("Import keys", "Preview", func() (task, error) {
		typed := passphrase.Text
		options := station.KeyImport{FixParity: fix.Checked, Passphrase: func() (p25.Secret, error) { return secret.FromString(typed), nil }}
		return importing("key", path, func(j *job, dryRun bool) (station.Imported, error) {
			options.DryRun = dryRun
			return j.ImportKeys(data, options)
		}), nil
	}, items...)
}

func (s *keyScreen) export() {
	picker, picked := s.keyPicker()
	first, again := s.masked(""), s.masked("")
	path, pathItem := s.saveAs("keys.ekc")
	s.form("Export to a KFDtool container", "Export", func() (task, error) {
		if first.Text != again.Text {
			return task{}, errPassphrasesDiffer
		}
		selection, passphrase := picked(), first.secret()
		return saving("Exporting keys", path, func(j *job) ([]byte, error) {
			defer passphrase.Wipe()
			file, _, err := j.ExportKeys(j.officer, selection, passphrase)
			return file, err
		}), nil
	}, item("Keys", picker), item("Passphrase", first), item("Again", again), pathItem)
}

func (s *keyScreen) transfer() {
	picker, picked := s.keyPicker()
	address := s.entry("", "age1…, from the other vault's Vault menu")
	path, pathItem := s.saveAs("keys.age")
	s.form("Transfer to another vault", "Transfer", func() (task, error) {
		selection, to := picked(), address.trimmed()
		return saving("Transferring keys", path, func(j *job) ([]byte, error) {
			file, _, err := j.TransferKeys(j.officer, selection, to)
			return file, err
		}), nil
	}, item("Keys", picker), item("Its address", address), pathItem)
}
