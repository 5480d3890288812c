package keys

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// keyForm is a new key as it is being typed.
type keyForm struct {
	screen *Screen
	// typed is set where the officer gives the key's bytes.
	typed bool

	name, sln, id, keyset, groups, days, issuer, hex *ui.Entry

	algorithm      *ui.SelectEntry
	fixParity      *ui.Check
	bytes          *widget.RichText
	verdict, clash *ui.Badge
}

var offeredAlgorithms = []p25.Algorithm{
	p25.AES256, p25.DES, p25.AES128, p25.TripleDES, p25.DESXL, p25.ADP, p25.DVIXL, p25.DVPXL,
}

func algorithmNames() (names []string) {
	for _, a := range offeredAlgorithms {
		names = append(names, a.String())
	}
	return names
}

// Generate shows the form for a new random key.
func (s *Screen) Generate() {
	f := s.newKeyForm(false)
	s.offerOwnID(f.id)
	s.Tasks.Form("Generate a key", "Generate", f.items(), f.submit)
}

// TypeIn shows the form for a key that is typed.
func (s *Screen) TypeIn() {
	f := s.newKeyForm(true)
	s.Tasks.Form("Type in a key", "Add", f.items(), f.submit)
}

func (s *Screen) newKeyForm(typed bool) *keyForm {
	w := s.Window
	sln, id := station.NextFree(s.Records.Keys)
	f := &keyForm{
		screen:    s,
		typed:     typed,
		name:      w.Entry("", ""),
		algorithm: ui.NewSelectEntry(algorithmNames()),
		sln:       w.Entry(fmt.Sprint(sln), ""),
		id:        w.Entry(fmt.Sprint(id), ""),
		keyset:    w.Entry("", "whichever is active"),
		groups:    w.Entry(strings.TrimPrefix(s.group.Selected, allGroups), "separated by commas"),
		days:      w.Entry(fmt.Sprint(station.DefaultPeriod), "none"),
		issuer:    w.Entry("", issuerHint),
		hex:       w.Masked("hex digits"),
		bytes:     widget.NewRichText(),
		verdict:   ui.NewBadge(ui.Mark{}),
		clash:     ui.NewBadge(ui.Mark{}),
	}
	f.fixParity = ui.NewCheck("Fix parity", func(bool) { f.review() })
	f.algorithm.Text = s.algorithm.String()
	f.algorithm.OnChanged = func(string) { f.review() }
	for _, e := range []*ui.Entry{f.name, f.sln, f.id, f.keyset, f.hex} {
		e.OnChanged = func(string) { f.review() }
	}
	f.review()
	return f
}

func (f *keyForm) items() ui.Items {
	items := ui.Items{
		ui.Item("Name", f.name),
		ui.Item("Algorithm", f.algorithm),
		ui.NumberItem(wording.SLNLabel, f.sln),
		ui.NumberItem("Key ID", f.id),
		ui.Item("Keyset", f.keyset),
		ui.Item("Groups", f.groups),
		ui.Item("Period, in days", f.days),
	}
	if f.typed {
		verdict := ui.Sides{Right: f.fixParity}.Around(f.verdict)
		items = append(items, ui.Item("Issued by", f.issuer), ui.Item("Key", ui.Column(f.hex, f.bytes, verdict)))
	}
	return append(items, ui.Item("", f.clash))
}

// identity reads all but the key's bytes, as far as it can.
func (f *keyForm) identity() (keyloader.Key, error) {
	var n ui.Numbers
	key := keyloader.Key{Name: f.name.Trimmed(), Groups: table.SplitList(f.groups.Text)}
	key.Algorithm, n.Err = p25.ParseAlgorithm(f.algorithm.Text)
	key.SLN = ui.Number[p25.SLN](&n, "the SLN", f.sln, 0, 0xFFFF)
	key.KeyID = ui.Number[p25.KeyID](&n, "the key ID", f.id, 0, 0xFFFF)
	key.Keyset = ui.Number(&n, "the keyset", f.keyset, 0, p25.KEKKeyset)
	key.KEK = key.SLN.IsKEK()
	return key, n.Err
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
	f.showClash(key)

	digits := keyloader.HexDigits(f.hex.Text)
	wholeBytes := digits[:len(digits)/2*2]
	var err error
	if wholeBytes != "" {
		key.Material, err = f.material(key.Algorithm, wholeBytes)
		defer key.Material.Wipe()
	}
	faulty := -1
	if key.Algorithm.HasParity() {
		faulty = p25.EvenParityByte(key.Material)
	}
	f.showBytes(key.Material.Len(), key.Algorithm.KeySize(), faulty)
	if err != nil {
		f.verdict.Set(wording.Failure(err))
		return
	}
	f.verdict.Set(judge(key, len(digits), faulty))
}

func (f *keyForm) showClash(key keyloader.Key) {
	clashes := station.Clashes(key, f.screen.Records.Keys)
	if len(clashes) == 0 {
		f.clash.Set(ui.Mark{})
		return
	}
	f.clash.Set(ui.Doubtful.Mark(ui.Sentence(clashes[0])))
}

// judge words a key of so many digits. faulty is its first byte with bad parity, or -1.
func judge(key keyloader.Key, digits, faulty int) ui.Mark {
	wanted := 2 * key.Algorithm.KeySize()
	count := fmt.Sprintf("%d of %d digits", digits, wanted)
	switch {
	case faulty >= 0:
		return ui.Bad.Mark(fmt.Sprintf("%s; byte %d has bad parity", count, faulty+1))
	case wanted == 0:
		return ui.Neutral.Mark(fmt.Sprint(digits, " digits"))
	case digits == wanted:
		return ui.Good.Mark(fmt.Sprintf("%s; check value %s", count, cmp.Or(key.CheckValue(), "none")))
	case digits > wanted:
		return ui.Bad.Mark(count)
	}
	return ui.Neutral.Mark(count)
}

// showBytes draws a sign for each byte: typed, still to come, or faulty.
func (f *keyForm) showBytes(typed, size, faulty int) {
	const mostSigns = 32
	f.bytes.Segments = nil
	for i := range min(max(size, typed), mostSigns) {
		var sign *widget.TextSegment
		switch {
		case i == faulty:
			sign = byteSign("X", theme.ColorNameError)
		case i < typed:
			sign = byteSign("•", theme.ColorNameSuccess)
		default:
			sign = byteSign("·", theme.ColorNameDisabled)
		}
		if i%4 == 3 {
			sign.Text += " "
		}
		f.bytes.Segments = append(f.bytes.Segments, sign)
	}
	f.bytes.Refresh()
}

func byteSign(sign string, color fyne.ThemeColorName) *widget.TextSegment {
	style := widget.RichTextStyle{
		Inline:    true,
		ColorName: color,
		SizeName:  theme.SizeNameSubHeadingText,
		TextStyle: fyne.TextStyle{Monospace: true},
	}
	return &widget.TextSegment{Text: sign, Style: style}
}

func (f *keyForm) submit() (task.Task, error) {
	key, err := f.identity()
	if err != nil {
		return task.Task{}, err
	}
	var n ui.Numbers
	period := ui.Number(&n, "the period", f.days, 0, longestPeriod)
	if n.Err != nil {
		return task.Task{}, n.Err
	}
	if f.typed {
		key.Material, err = f.material(key.Algorithm, f.hex.Text)
		if err != nil {
			return task.Task{}, err
		}
	}
	issuer := f.issuer.Trimmed()
	return task.New("Adding key "+key.Name, func(j *task.Job) error {
		defer key.Material.Wipe()
		added, err := j.AddIssuedKey(j.Officer, key, period, issuer)
		j.Say(ui.Good, "Added key %s, check value %s", added.Name, cmp.Or(added.CheckValue, "none"))
		j.Then = func() {
			f.hex.Text = ""
			f.screen.selected = added.Ref
			f.screen.algorithm = added.Algorithm
		}
		return err
	}), nil
}
