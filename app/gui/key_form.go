package gui

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/table"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// keyForm is a new key as it is being typed.
type keyForm struct {
	*keyScreen
	name, sln, id, keyset, groups, days, hex *entry
	kind                                     *widget.SelectEntry
	fixParity                                *widget.Check
	bytes                                    *widget.RichText
	verdict, clash                           *badge
}

func (s *keyScreen) newKey(typed bool) {
	sln, id := station.NextFree(s.records.keys)
	f := &keyForm{
		keyScreen: s, name: s.entry("", ""), sln: s.entry(fmt.Sprint(sln), ""), id: s.entry(fmt.Sprint(id), ""), keyset: s.entry("", "whichever is active"),
		groups: s.entry(strings.TrimPrefix(s.group.Selected, allGroups), "separated by commas"), days: s.entry(fmt.Sprint(station.DefaultPeriod), "none"),
		hex: s.masked("hex digits"), bytes: widget.NewRichText(), verdict: newBadge(), clash: newBadge(),
	}
	var algorithms []string
	for _, a := range []p25.Algorithm{p25.AES256, p25.DES, p25.AES128, p25.TripleDES, p25.DESXL, p25.ADP, p25.DVIXL, p25.DVPXL} {
		algorithms = append(algorithms, a.String())
	}
	f.kind, f.fixParity = widget.NewSelectEntry(algorithms), widget.NewCheck("Fix parity", func(bool) { f.review() })
	f.kind.Text, f.kind.OnChanged = s.algorithm.String(), func(string) { f.review() }
	for _, e := range []*entry{f.name, f.sln, f.id, f.keyset, f.hex} {
		e.OnChanged = func(string) { f.review() }
	}
	items := []*widget.FormItem{
		item("Name", f.name), item("Algorithm", f.kind), item("SLN", f.sln), item("Key ID", f.id), item("Keyset", f.keyset),
		item("Groups", f.groups), item("Period, in days", f.days),
	}
	title, verb := "Generate a key", "Generate"
	if typed {
		title, verb = "Type in a key", "Add"
		items = append(items, item("Key", column(f.hex, f.bytes, container.NewBorder(nil, nil, nil, f.fixParity, f.verdict.Container))))
	}
	f.review()
	s.form(title, verb, func() (task, error) { return f.submit(typed) }, append(items, item("", f.clash.Container))...)
}

func (f *keyForm) identity() (keyloader.Key, error) {
	var n numbers
	key := keyloader.Key{Name: f.name.trimmed(), Groups: table.SplitList(f.groups.Text)}
	key.Algorithm, n.err = p25.ParseAlgorithm(f.kind.Text)
	key.SLN, key.KeyID = number[p25.SLN](&n, "the SLN", f.sln, 0, 0xFFFF), number[p25.KeyID](&n, "the key ID", f.id, 0, 0xFFFF)
	key.Keyset, key.KEK = number(&n, "the keyset", f.keyset, 0, p25.KEKKeyset), key.SLN.IsKEK()
	return key, n.err
}

func (f *keyForm) material(algorithm p25.Algorithm, digits string) (p25.Secret, error) {
	material, err := keyloader.ParseHex([]byte(digits))
	if f.fixParity.Checked && algorithm.HasParity() {
		p25.FixParity(material)
	}
	return material, err
}

// review shows how far the key has got, and never the key.
func (f *keyForm) review() {
	key, _ := f.identity() // a fault in those fields is shown on submitting
	key.Name = cmp.Or(key.Name, "new")
	if f.clash.set(mark{}); len(station.Clashes(key, f.records.keys)) > 0 {
		f.clash.set(mark{sentence(station.Clashes(key, f.records.keys)[0]), doubtful})
	}
	digits, size := keyloader.HexDigits(f.hex.Text), key.Algorithm.KeySize()
	var err error
	if whole := len(digits) &^ 1; whole > 0 {
		key.Material, err = f.material(key.Algorithm, digits[:whole])
		defer key.Material.Wipe()
	}
	faulty := -1
	if key.Algorithm.HasParity() {
		faulty = p25.EvenParityByte(key.Material)
	}
	f.showBytes(key.Material.Len(), size, faulty)
	count := fmt.Sprintf("%d of %d digits", len(digits), 2*size)
	switch {
	case err != nil:
		f.verdict.set(mark{sentence(err.Error()), bad})
	case faulty >= 0:
		f.verdict.set(mark{fmt.Sprintf("%s; byte %d has bad parity", count, faulty+1), bad})
	case size == 0:
		f.verdict.set(mark{fmt.Sprint(len(digits), " digits"), neutral})
	case len(digits) == 2*size:
		f.verdict.set(mark{fmt.Sprintf("%s; check value %s", count, cmp.Or(key.CheckValue(), "none")), good})
	default:
		f.verdict.set(mark{count, map[bool]mood{true: bad, false: neutral}[len(digits) > 2*size]})
	}
}

// showBytes draws a sign for each byte: typed, still to come, or faulty.
func (f *keyForm) showBytes(typed, size, faulty int) {
	f.bytes.Segments = nil
	for i := range min(max(size, typed), 32) {
		sign, color := "·", theme.ColorNameDisabled
		if i == faulty {
			sign, color = "X", theme.ColorNameError
		} else if i < typed {
			sign, color = "•", theme.ColorNameSuccess
		}
		if i%4 == 3 {
			sign += " "
		}
		f.bytes.Segments = append(f.bytes.Segments, &widget.TextSegment{Text: sign, Style: widget.RichTextStyle{
			Inline: true, ColorName: color, SizeName: theme.SizeNameSubHeadingText, TextStyle: fyne.TextStyle{Monospace: true},
		}})
	}
	f.bytes.Refresh()
}

func (f *keyForm) submit(typed bool) (task, error) {
	var n numbers
	key, err := f.identity()
	period := number[station.Days](&n, "the period", f.days, 0, 36500)
	if err = cmp.Or(err, n.err); err == nil && typed {
		key.Material, err = f.material(key.Algorithm, f.hex.Text)
	}
	return task{name: "Adding key " + key.Name, work: func(j *job) error {
		defer key.Material.Wipe()
		added, err := j.AddKey(j.officer, key, period)
		j.say(good, "Added key %s, check value %s", added.Name, cmp.Or(added.CheckValue, "none"))
		j.then = func() { f.hex.Text, f.selected, f.algorithm = "", added.Ref, added.Algorithm }
		return err
	}}, err
}
