package gui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
)

const (
	recentPreference   = "recent-vaults"
	operatorPreference = "operator"
	mostRecent         = 3
)

// welcome is the window while no vault is unlocked.
type welcome struct {
	*ui
	path, operator, passphrase, again *entry
	form, message                     *fyne.Container
	buttons                           []*widget.Button
	opening                           bool
}

func (u *ui) recentVaults() []string {
	return slices.DeleteFunc(slices.Clone(u.app.Preferences().StringList(recentPreference)), func(path string) bool { return !exists(path) })
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (u *ui) showWelcome(message string) {
	u.welcomeTo(cmp.Or(os.Getenv("KEYWRIGHT_VAULT"), append(u.recentVaults(), station.DefaultVault())[0]), message)
}

func (u *ui) welcomeTo(path, message string) {
	w := &welcome{ui: u, path: u.entry(path, ""), passphrase: u.masked(""), again: u.masked(""), form: container.NewStack(), message: container.NewStack()}
	w.operator = u.entry(u.app.Preferences().StringWithFallback(operatorPreference, station.DefaultOperator()), "")
	if u.draft.unsaved() {
		message += " Your unsaved personality is kept until you unlock."
	}
	if message != "" {
		replace(w.message, note(neutral, strings.TrimSpace(message)))
	}
	demo := u.button("Open the demo fleet", theme.MediaPlayIcon(), w.openDemo)
	w.buttons = []*widget.Button{demo}
	recent := column()
	for _, vault := range u.recentVaults() {
		if len(recent.Objects) == 0 {
			recent.Add(quiet(widget.NewLabel("Recent vaults")))
		}
		recent.Add(leading(flat(u.button(tail(vault, 56), theme.StorageIcon(), func() {
			w.path.SetText(vault)
			w.showForm(false)
		}))))
	}
	try := card(inset(8, column(bold("New to Keywright?"), quiet(paragraph("Try everything on simulated radios. It needs no hardware, and keeps nothing.")), row(demo))))
	u.window.SetMainMenu(u.menu())
	u.window.SetContent(container.NewBorder(nil, nil, brand(), nil,
		container.NewCenter(atLeast(560, 0, column(card(inset(8, column(w.form, w.message, recent))), try)))))
	w.showForm(!exists(path))
}

func tail(path string, most int) string {
	if letters := []rune(path); len(letters) > most {
		return "…" + string(letters[len(letters)-most:])
	}
	return path
}

func brand() fyne.CanvasObject {
	points := column(row(logo(84)), styled("Keywright", theme.SizeNameHeadingText), paragraph("Keep every radio in the fleet secure, from one offline laptop."))
	for _, point := range [][2]string{
		{"radio", "Program personalities"}, {"key", "Load keys into any P25 radio"}, {"chip", "Push signed firmware"}, {"shield", "See which radio holds which key"},
	} {
		points.Add(row(inset(6, widget.NewIcon(theme.NewColoredResource(glyph(point[0]), theme.ColorNameForegroundOnPrimary))), widget.NewLabel(point[1])))
	}
	return onRail(atLeast(400, 0, inset(44, column(layout.NewSpacer(), points, layout.NewSpacer()))))
}

func (w *welcome) showForm(create bool) {
	items := []*widget.FormItem{item("Vault", w.browse(w.path, create)), item("Your name", w.operator), item("Passphrase", w.passphrase)}
	title, verb, other := "Unlock your vault", "Unlock", "Create a new vault instead"
	advice := "Your name goes on each entry of the audit log."
	if create {
		title, verb, other, items = "Create a vault", "Create", "Unlock an existing vault instead", append(items, item("Again", w.again))
		advice = "The vault holds your keys and records. Its passphrase cannot be recovered, so choose several words and keep them safe."
	}
	submit := func() { w.unlock(create) }
	w.again.OnSubmitted, w.passphrase.OnSubmitted = func(string) { submit() }, func(string) {
		if create {
			w.window.Canvas().Focus(w.again)
		} else {
			submit()
		}
	}
	act := primary(w.button(verb, nil, submit))
	w.buttons = append(w.buttons[:1], act)
	replace(w.form, column(subheading(title), quiet(paragraph(advice)), widget.NewForm(items...),
		row(flat(w.button(other, nil, func() { w.showForm(!create) })), layout.NewSpacer(), atLeast(110, 0, act))))
	w.window.Content().Refresh()
	w.window.Canvas().Focus(w.passphrase)
}

func (w *welcome) say(m mood, words string) {
	replace(w.message, note(m, words))
	w.window.Content().Refresh()
}

// open runs the slow part off the UI thread. A draft of another vault would be lost.
func (w *welcome) open(path, doing string, work func() (*station.Station, *station.Demo, error)) {
	if w.opening {
		return
	}
	absolute, _ := filepath.Abs(path)
	w.leave("Open another vault", absolute != w.draftVault, func() {
		w.opening = true
		enable(false, w.buttons...)
		w.say(neutral, doing)
		w.closing.Go(func() {
			s, demo, err := work()
			w.post(func() {
				w.opening = false
				if enable(true, w.buttons...); err != nil {
					w.say(bad, err.Error())
					return
				}
				if w.passphrase.Text, w.again.Text = "", ""; demo == nil {
					w.remember(s)
				}
				w.startSession(s, demo)
			})
		})
	})
}

func (u *ui) remember(s *station.Station) {
	recent := slices.Insert(slices.DeleteFunc(u.recentVaults(), func(path string) bool { return path == s.Path() }), 0, s.Path())
	u.app.Preferences().SetStringList(recentPreference, recent[:min(len(recent), mostRecent)])
	u.app.Preferences().SetString(operatorPreference, s.Operator())
}

func (w *welcome) unlock(create bool) {
	how := station.Open
	if create {
		if how = station.Create; w.passphrase.Text != w.again.Text {
			w.say(bad, errPassphrasesDiffer.Error())
			return
		}
	}
	path, operator, passphrase := w.path.trimmed(), w.operator.trimmed(), w.passphrase.secret()
	w.open(path, "Unlocking…", func() (*station.Station, *station.Demo, error) {
		defer passphrase.Wipe()
		s, err := how(path, passphrase, operator)
		return s, nil, err
	})
}

func (w *welcome) openDemo() {
	w.open("", "Making the demo fleet…", func() (*station.Station, *station.Demo, error) {
		demo, err := station.NewDemo()
		if err != nil {
			return nil, nil, err
		}
		if err := demo.Populate(context.Background()); err != nil {
			return nil, nil, errors.Join(err, demo.Close())
		}
		return demo.Station, demo, nil
	})
}

// restore runs while no vault is unlocked, and so outside any session.
func (u *ui) restore() {
	backup, passphrase := u.entry("", ""), u.masked("")
	vault := u.entry(append(u.recentVaults(), station.DefaultVault())[0], "")
	u.form("Restore a backup", "Restore", func() (task, error) {
		from, to, secret := backup.trimmed(), vault.trimmed(), passphrase.secret()
		operator := u.app.Preferences().StringWithFallback(operatorPreference, station.DefaultOperator())
		u.closing.Go(func() {
			defer secret.Wipe()
			// The form has named what is replaced, and that is kept.
			kept, err := station.Restore(station.Officer{Confirm: func(station.Question) bool { return true }}, from, to, secret, operator)
			u.post(func() {
				if err != nil {
					u.fail("The backup was not restored", err)
				} else if u.session == nil {
					u.welcomeTo(to, strings.TrimSuffix("Restored. The replaced vault is kept as "+kept, " The replaced vault is kept as "))
				}
			})
		})
		return task{}, nil
	}, item("Backup", u.browse(backup, false)), item("Its passphrase", passphrase), item("Replaces", u.browse(vault, true)),
		item("", quiet(paragraph("The replaced vault is kept beside it. Audit the radios afterwards, since the backup does not know what was done since."))))
}
