package gui

import (
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/fips"
	"keywright/internal/version"
)

func (u *shell) menu() *fyne.MainMenu {
	manual := fyne.NewMenuItem("The manual (F1)", u.showHelp)
	help := fyne.NewMenu("Help", manual, u.window.MenuItem("About Keywright", u.about))
	return fyne.NewMainMenu(u.vaultMenu(), u.editMenu(), u.viewMenu(), help)
}

// withControl gives an item the shortcut of Ctrl and a key.
func withControl(key fyne.KeyName, item *fyne.MenuItem) *fyne.MenuItem {
	item.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
	return item
}

func (u *shell) vaultMenu() *fyne.Menu {
	w := u.window
	var items []*fyne.MenuItem
	if s := u.session; s != nil {
		newKey := func() {
			s.open(s.keys)
			s.keys.Generate()
		}
		items = slices.Concat(
			u.needing(station.MayKeyRadios,
				withControl(fyne.KeyO, w.MenuItem("Open a file…", s.askFile)),
				withControl(fyne.KeyK, w.MenuItem("Choose the cable…", s.attachment.askToUse)),
			),
			u.needing(station.MayPlanFleet, withControl(fyne.KeyS, w.MenuItem("Save the personality", s.personalities.Save))),
			u.needing(station.MayManageKeys,
				withControl(fyne.KeyN, w.MenuItem("New key…", newKey)),
				w.MenuItem("Receive keys from a key loader…", s.receiveKeys),
				fyne.NewMenuItemSeparator(),
			),
			u.needing(nil,
				withControl(fyne.KeyL, w.MenuItem("Lock", u.askToLock)),
				w.MenuItem("Lock when idle…", u.askIdleMinutes),
				w.MenuItem("Change the passphrase…", s.officers.ChangePassphrase),
			),
			u.needing(station.MayKeyRadios, w.MenuItem("Show this vault's address", s.officers.ShowAddress)),
			u.needing(station.MayKeepVault,
				w.MenuItem("Back up…", s.backUp),
				w.MenuItem("Automatic backups…", s.askBackupFolder),
			),
		)
	}
	quit := withControl(fyne.KeyQ, w.MenuItem("Quit", u.quit))
	quit.IsQuit = true
	items = append(items, u.needing(station.MayKeepVault, w.MenuItem("Restore a backup…", u.askToRestore))...)
	items = append(items, w.MenuItem("Check or repair…", u.askToCheck))
	return fyne.NewMenu("Vault", append(items, fyne.NewMenuItemSeparator(), quit)...)
}

// needing gives the items only to an officer who has a right.
func (u *shell) needing(right ui.Right, items ...*fyne.MenuItem) []*fyne.MenuItem {
	if !u.window.Allows(right) {
		return nil
	}
	return items
}

func (u *shell) editMenu() *fyne.Menu {
	item := func(label string, shortcut fyne.Shortcut) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() { u.passShortcut(shortcut) }}
	}
	clipboard := u.app.Clipboard()
	edit := fyne.NewMenu("Edit",
		item("Undo", &fyne.ShortcutUndo{}),
		item("Redo", &fyne.ShortcutRedo{}),
		fyne.NewMenuItemSeparator(),
		item("Cut", &fyne.ShortcutCut{Clipboard: clipboard}),
		item("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}),
		item("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}),
		item("Select all", &fyne.ShortcutSelectAll{}),
	)
	if s := u.session; s != nil {
		find := withControl(fyne.KeyF, u.window.MenuItem("Find", s.search))
		edit.Items = append(edit.Items, fyne.NewMenuItemSeparator(), find)
	}
	return edit
}

// passShortcut gives it to whatever has the focus, or else to the open screen.
func (u *shell) passShortcut(shortcut fyne.Shortcut) {
	u.window.Touch()
	if focused, ok := u.window.Canvas().Focused().(fyne.Shortcutable); ok {
		focused.TypedShortcut(shortcut)
		return
	}
	if u.session == nil || u.window.InDialog() {
		return
	}
	if open, ok := u.session.current.(fyne.Shortcutable); ok {
		open.TypedShortcut(shortcut)
	}
}

func (u *shell) viewMenu() *fyne.Menu {
	var items []*fyne.MenuItem
	if s := u.session; s != nil {
		for _, d := range s.destinations {
			item := u.window.MenuItem(d.name, func() { s.choose(d.screen) })
			if digit := strconv.Itoa(d.place); len(digit) == 1 {
				withControl(fyne.KeyName(digit), item)
			}
			items = append(items, item)
		}
		next := u.tabItem("Next tab", 1, fyne.KeyModifierControl)
		back := u.tabItem("Previous tab", -1, fyne.KeyModifierControl|fyne.KeyModifierShift)
		items = append(items, fyne.NewMenuItemSeparator(), next, back, fyne.NewMenuItemSeparator())
	}
	items = append(items,
		u.themeItem("Light theme", ui.Light),
		u.themeItem("Dark theme", ui.Dark),
		u.themeItem("The system's theme", ui.AsTheSystem),
	)
	return fyne.NewMenu("View", items...)
}

func (u *shell) tabItem(label string, step int, held fyne.KeyModifier) *fyne.MenuItem {
	item := u.window.MenuItem(label, func() { u.window.TurnTab(step) })
	item.Shortcut = &desktop.CustomShortcut{KeyName: fyne.KeyTab, Modifier: held}
	return item
}

func (u *shell) themeItem(label string, variant ui.Variant) *fyne.MenuItem {
	return u.window.MenuItem(label, func() {
		u.app.Preferences().SetString(themePreference, string(variant))
		u.setTheme(variant)
	})
}

func (u *shell) about() {
	words := ui.Paragraph("Programs, keys, updates and audits two-way radios from one offline laptop. " +
		"It is free software, under the MIT license.\n\n" +
		fips.Describe() + ".\n\n" +
		"Keywright itself is not FIPS validated, and has not been tested with a physical radio.")
	u.window.Tell("Keywright "+version.Number, ui.Sides{Left: ui.Logo(72)}.Around(words))
}
