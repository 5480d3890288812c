package gui

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/version"
)

func control(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

// menuItem does nothing behind a dialog.
func (u *ui) menuItem(label string, shortcut fyne.Shortcut, action func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if u.touch(); len(u.dialogs) == 0 {
			action()
		}
	}}
}

func (u *ui) menu() *fyne.MainMenu {
	u.window.Canvas().SetOnTypedKey(func(key *fyne.KeyEvent) {
		if key.Name == fyne.KeyEscape {
			u.escape()
		}
	})
	quit := u.menuItem("Quit", control(fyne.KeyQ), u.quit)
	quit.IsQuit = true
	view, vault := fyne.NewMenu("View"), fyne.NewMenu("Vault", u.menuItem("Restore a backup…", nil, func() {
		u.leave("Lock the vault, to restore a backup", true, func() {
			u.draft = nil
			u.lock("")
			u.restore()
		})
	}), separator(), quit)
	if u.session != nil {
		vault.Items = append([]*fyne.MenuItem{
			u.menuItem("Open a file…", control(fyne.KeyO), func() {
				u.askFile("Open a file", "keys, a roster, a personality, channels or firmware", u.openData)
			}),
			u.menuItem("Save the personality", control(fyne.KeyS), u.shell.personalities.save),
			u.menuItem("New key…", control(fyne.KeyN), func() { u.shell.open(u.shell.keys); u.shell.keys.newKey(false) }),
			separator(),
			u.menuItem("Lock", control(fyne.KeyL), u.askToLock),
			u.menuItem("Lock when idle…", nil, u.idleSetting),
			u.menuItem("Change the passphrase…", nil, u.changePassphrase),
			u.menuItem("Show the transfer address", nil, u.showRecipient),
			u.menuItem("Back up…", nil, u.backUp),
		}, vault.Items...)
		for i, d := range u.shell.destinations {
			view.Items = append(view.Items, u.menuItem(d.name, control(fyne.KeyName(fmt.Sprint(i+1))), func() { u.shell.open(d.screen) }))
		}
		view.Items = append(view.Items, separator())
	}
	for _, choice := range [][2]string{{"Light theme", "light"}, {"Dark theme", "dark"}, {"The system's theme", ""}} {
		view.Items = append(view.Items, u.menuItem(choice[0], nil, func() {
			u.app.Preferences().SetString(themePreference, choice[1])
			u.setTheme(choice[1])
		}))
	}
	return fyne.NewMainMenu(vault, u.editMenu(), view, fyne.NewMenu("Help", u.menuItem("About Keywright", nil, u.about)))
}

// editMenu passes each shortcut to whatever has the focus, or else to the grid.
func (u *ui) editMenu() *fyne.Menu {
	pass := func(label string, shortcut fyne.Shortcut) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
			u.touch()
			if focused, ok := u.window.Canvas().Focused().(fyne.Shortcutable); ok {
				focused.TypedShortcut(shortcut)
			} else if u.session != nil && len(u.dialogs) == 0 && u.draft != nil && u.shell.current == u.shell.personalities {
				// The passwords page has no grid.
				if s := u.shell.personalities; s.node != passwordsNode || label == "Undo" || label == "Redo" {
					s.grid.TypedShortcut(shortcut)
				}
			}
		}}
	}
	board := u.app.Clipboard()
	return fyne.NewMenu("Edit", pass("Undo", &fyne.ShortcutUndo{}), pass("Redo", &fyne.ShortcutRedo{}), separator(),
		pass("Cut", &fyne.ShortcutCut{Clipboard: board}), pass("Copy", &fyne.ShortcutCopy{Clipboard: board}),
		pass("Paste", &fyne.ShortcutPaste{Clipboard: board}), pass("Select all", &fyne.ShortcutSelectAll{}))
}

func (u *ui) about() {
	u.tell("Keywright "+version.Number, container.NewBorder(nil, nil, logo(72), nil, paragraph(
		"Programs, keys, updates and audits two-way radios from one offline laptop. It is free software, under the MIT licence.\n\n"+
			"It is not FIPS validated, and has not been tested with a physical radio.")))
}

// openFile takes a file that was dropped on the window.
func (u *ui) openFile(path string) {
	switch {
	case len(u.dialogs) > 0:
	case u.session == nil:
		u.welcomeTo(path, "")
	default:
		u.run(u.readFile(path, u.openData))
	}
}

// openData takes a file to the screen for its kind.
func (u *ui) openData(path string, data []byte) {
	s := u.shell
	u.run(task{name: "Opening " + filepath.Base(path), work: func(j *job) error {
		route, known := map[station.FileKind]struct {
			screen screen
			open   func(string, []byte)
		}{
			station.KeyTable: {s.keys, s.keys.importData}, station.KeyContainer: {s.keys, s.keys.importData},
			station.Roster: {s.fleet, s.fleet.importData}, station.FirmwarePackage: {s.firmware, s.firmware.addData},
			station.PersonalityFile: {s.personalities, s.personalities.openData}, station.ChannelTable: {s.personalities, s.personalities.importData},
			station.RekeyBundle: {s.radio, s.radio.recordAnswers},
		}[station.Recognize(data)]
		if !known {
			return errors.New("this kind of file is not known; Keywright opens keys, rosters, personalities, channel lists and firmware")
		}
		j.then = func() {
			s.open(route.screen)
			route.open(path, data)
		}
		return nil
	}})
}

func (u *ui) idleSetting() {
	minutes := u.entry(fmt.Sprint(u.app.Preferences().IntWithFallback(idlePreference, defaultIdleMinutes)), "")
	u.form("Lock when idle", "Save", func() (task, error) {
		var n numbers
		if value := number(&n, "the time", minutes, 1, 240); n.err == nil {
			u.app.Preferences().SetInt(idlePreference, value)
		}
		return task{}, n.err
	}, item("After minutes", minutes))
}

var errPassphrasesDiffer = errors.New("the two passphrases differ")

func (u *ui) changePassphrase() {
	first, again := u.masked(""), u.masked("")
	u.form("Change the passphrase", "Change", func() (task, error) {
		if first.Text != again.Text {
			return task{}, errPassphrasesDiffer
		}
		passphrase := first.secret()
		return task{name: "Changing the passphrase", work: func(j *job) error {
			defer passphrase.Wipe()
			j.say(good, "Changed the passphrase. Older backups still open with the old one.")
			return j.ChangePassphrase(passphrase)
		}}, nil
	}, item("New passphrase", first), item("Again", again))
}

func (u *ui) showRecipient() {
	u.run(task{name: "Reading the address", work: func(j *job) error {
		address, err := j.Recipient()
		j.then = func() {
			shown := widget.NewLabelWithStyle(address, fyne.TextAlignLeading, fyne.TextStyle{Monospace: true})
			shown.Selectable = true
			u.tell("This vault's transfer address", column(paragraph("Another vault can transfer keys to this address. It is not secret."), shown))
		}
		return err
	}})
}

func (u *ui) backUp() {
	path, pathItem := u.saveAs("keywright-" + time.Now().Format(time.DateOnly) + ".db")
	u.form("Back up the vault", "Back up", func() (task, error) {
		to := path.trimmed()
		return task{name: "Backing up", work: func(j *job) error {
			if err := j.mayWrite(to); err != nil {
				return err
			}
			j.say(good, "Backed the vault up to %s", to)
			return j.Backup(j.officer, to)
		}}, nil
	}, pathItem)
}
