package keys

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/internal/table"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

const byLength = "AES-256, DES-OFB or ADP, by each key's length"

// keyImport is the options of an import.
type keyImport struct {
	views.Import
	passphrase string

	fixParity              *ui.Check
	issuer, firstSLN, slns *ui.Entry
	algorithm              *ui.Select
	// These rows appear once the file is found to lack what they give.
	slnRow, algorithmRow fyne.CanvasObject
}

// AskImport asks for a file of keys.
func (s *Screen) AskImport() {
	s.Tasks.AskFile("Import keys", "CSV, xlsx, .ekc, .dkf, keys.json or a transfer", s.Import)
}

// Import previews a file of keys, and imports it once the officer agrees.
func (s *Screen) Import(path string, data []byte) {
	if !keyfile.IsContainer(data) {
		s.preview(path, data, "")
		return
	}
	passphrase := s.Window.Masked("")
	items := ui.Items{ui.Item("Its passphrase", passphrase)}
	s.Tasks.Form("Open "+filepath.Base(path), "Preview", items, func() (task.Task, error) {
		typed := passphrase.Text
		return task.New("Opening "+filepath.Base(path), func(j *task.Job) error {
			_, err := j.ImportKeys(data, station.KeyImport{DryRun: true, FixParity: true, Passphrase: giving(typed)})
			j.Then = func() { s.preview(path, data, typed) }
			return err
		}), nil
	})
}

func giving(passphrase string) func() (p25.Secret, error) {
	return func() (p25.Secret, error) { return secret.FromString(passphrase), nil }
}

func (s *Screen) preview(path string, data []byte, passphrase string) {
	w := s.Window
	im := &keyImport{
		passphrase: passphrase,
		issuer:     w.Entry("", issuerHint),
		firstSLN:   w.Entry("", "in the file's order"),
		slns:       w.Entry("", "key ID=SLN, such as 0x1A11=17, 0x1A12=18"),
	}
	check := func(string) { im.Check() }
	im.fixParity = ui.NewCheck("Fix parity of DES keys, instead of refusing them", func(bool) { im.Check() })
	im.algorithm = ui.NewSelect(append([]string{byLength}, algorithmNames()...), check)
	im.algorithm.PlaceHolder = "Choose…"
	for _, box := range []*ui.Entry{im.issuer, im.firstSLN, im.slns} {
		box.OnChanged = check
	}
	im.slnRow = container.NewGridWithColumns(2,
		widget.NewForm(ui.NumberItem("First "+wording.SLNLabel, im.firstSLN)),
		widget.NewForm(ui.Item("Or key by key", im.slns)),
	)
	im.slnRow.Hide()
	im.algorithmRow = container.NewGridWithColumns(2, widget.NewForm(ui.Item("Algorithm", im.algorithm)))
	im.algorithmRow.Hide()
	always := container.NewGridWithColumns(2, widget.NewForm(ui.Item("Issued by", im.issuer)), im.fixParity)
	im.Import = views.Import{
		Tasks:   s.Tasks,
		Path:    path,
		Data:    data,
		Kind:    station.KeyTable,
		Options: ui.Column(im.slnRow, im.algorithmRow, always),
		Prepare: im.prepare,
		OnFault: im.offerCompletion,
	}
	im.Show()
}

func (im *keyImport) offerCompletion(err error) {
	if errors.Is(err, remedy.GiveSLNs) {
		im.slnRow.Show()
	}
	if errors.Is(err, remedy.GiveAlgorithm) {
		im.algorithmRow.Show()
	}
}

func (im *keyImport) prepare(data []byte, decisions station.TableDecisions) (views.Attempt, error) {
	completion, err := im.completion()
	options := station.KeyImport{
		FixParity:  im.fixParity.Checked,
		Issuer:     im.issuer.Trimmed(),
		Passphrase: giving(im.passphrase),
		Decisions:  decisions,
		Completion: completion,
	}
	return func(s *station.Station, dryRun bool) (views.Outcome, error) {
		options.DryRun = dryRun
		result, err := s.ImportKeys(data, options)
		return views.VaultOutcome("key", result), err
	}, err
}

func (im *keyImport) completion() (c keyfile.Completion, err error) {
	switch chosen := im.algorithm.SelectedIndex(); {
	case chosen == 0:
		c.Algorithms = []p25.Algorithm{p25.AES256, p25.DES, p25.ADP}
	case chosen > 0:
		c.Algorithms = []p25.Algorithm{offeredAlgorithms[chosen-1]}
	}
	var n ui.Numbers
	c.FirstSLN = ui.Number[p25.SLN](&n, "the first SLN", im.firstSLN, 0, math.MaxUint16)
	if n.Err != nil {
		return c, n.Err
	}
	c.SLNs, err = parsePlaces(im.slns.Text)
	return c, err
}

// parsePlaces reads pairs such as 0x1A11=17.
func parsePlaces(typed string) (map[p25.KeyID]p25.SLN, error) {
	places := map[p25.KeyID]p25.SLN{}
	for i, pair := range table.SplitList(typed) {
		left, right, _ := strings.Cut(pair, "=")
		id, idErr := table.ParseInt(strings.TrimSpace(left), false)
		sln, slnErr := table.ParseInt(strings.TrimSpace(right), false)
		if idErr != nil || slnErr != nil || max(id, sln) > math.MaxUint16 {
			return nil, fmt.Errorf("pair %d is not a key ID, =, and its SLN; write it as 6673=17 or 0x1A11=17", i+1)
		}
		if _, isRepeated := places[p25.KeyID(id)]; isRepeated {
			return nil, fmt.Errorf("key ID %s is given two SLNs; remove one", wording.KeyID(p25.KeyID(id)))
		}
		places[p25.KeyID(id)] = p25.SLN(sln)
	}
	return places, nil
}
