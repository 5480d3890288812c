package gui

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/personalities"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/welcome"
	"keywright/app/station"
)

func (u *shell) showWelcome(message string) {
	u.welcomeTo(welcome.UsualVault(u.app.Preferences()), message)
}

func (u *shell) welcomeTo(path, message string) {
	if u.draft.Unsaved() {
		message += " Your unsaved personality is kept until you unlock."
	}
	u.window.SetMainMenu(u.menu())
	welcome.Show(u.welcomeNeeds(), path, message)
}

func (u *shell) welcomeNeeds() welcome.Needs {
	return welcome.Needs{
		Window:      u.window,
		Preferences: u.app.Preferences(),
		Background:  func(work func() func()) { u.background.Go(func() { u.post(work()) }) },
		Dialogs:     u.dialogs,
		MayOpen:     u.mayOpen,
		Unlocked:    u.startSession,
	}
}

// draftOwner keeps one officer's unsaved edit from being saved as another's.
type draftOwner struct{ vault, officer string }

func ownerOf(vault, officer string) draftOwner {
	absolute, _ := filepath.Abs(vault)
	return draftOwner{vault: absolute, officer: strings.ToLower(officer)}
}

func (u *shell) mayOpen(path, operator string, open func()) {
	owner := ownerOf(path, operator)
	action := "Open another vault"
	if owner.vault == u.draftOwner.vault {
		action = "Sign in as another officer"
	}
	u.leave(action, owner != u.draftOwner, open)
}

func (u *shell) startSession(vault welcome.Vault) {
	if owner := ownerOf(vault.Station.Path(), vault.Station.Operator()); owner != u.draftOwner {
		u.draft = nil
		u.draftOwner = owner
	}
	u.window.Touch()
	s := newSession(u, vault)
	s.addScreens(u.draft, func(d *personalities.Draft) { u.draft = d })
	u.session = s
	u.window.SetMainMenu(u.menu())
	u.window.SetContent(s.view(u.askToLock))
	if s.window.Allows(station.MayKeyRadios) {
		s.open(s.line)
		s.recallCable()
	} else {
		s.open(s.fleet)
	}
	s.attachment.poll()
	s.checkClock()
}

// resetDialogs answers no to any question that work on a locked vault, or a token, is still asking.
func (u *shell) resetDialogs() {
	if u.dialogs != nil {
		u.dialogs.Stop()
	}
	u.dialogs = task.NewRunner(task.Needs{Window: u.window, OnUIThread: u.post})
}

// endSession stops all work, lets it record its outcome, and locks the vault.
func (u *shell) endSession() {
	u.resetDialogs()
	ending := u.session
	if ending == nil {
		return
	}
	u.session = nil
	u.window.May = nil
	ending.tasks.Stop()
	u.background.Go(func() {
		ending.tasks.Wait()
		_ = ending.backUpIfDue() // the next session reports a failure
		if err := ending.vault.Close(); err != nil {
			fyne.LogError("closing the vault", err)
		}
	})
}

func (u *shell) lock(message string) {
	u.window.CloseOverlays()
	u.endSession()
	u.showWelcome(message)
}

// leave asks before work is stopped or an edit is lost.
func (u *shell) leave(action string, losesDraft bool, then func()) {
	var reasons []string
	if u.session != nil && u.session.busy() {
		reasons = append(reasons, "the work on the radios will be stopped")
	}
	if losesDraft && u.draft.Unsaved() {
		reasons = append(reasons, fmt.Sprintf("the unsaved changes to personality %q will be lost", u.draft.Name))
	}
	if len(reasons) == 0 {
		then()
		return
	}
	q := ui.Question{Action: action, Details: ui.Neutral.Marks(reasons), Dangerous: true}
	u.window.Confirm(q, func(yes bool) {
		if yes {
			then()
		}
	})
}

func (u *shell) quit() { u.leave("Quit Keywright", true, u.window.Close) }

func (u *shell) askToLock() {
	isDemo := u.session.vault.IsDemo()
	action := "Lock the vault"
	if isDemo {
		action = "Leave the demo"
	}
	u.leave(action, isDemo, func() { u.lock("") })
}

func (u *shell) askToRestore() {
	u.leave("Lock the vault, to restore a backup", true, func() {
		u.draft = nil
		u.lock("")
		welcome.AskToRestore(u.welcomeNeeds(), u.welcomeIfLocked)
	})
}

func (u *shell) askToCheck() {
	path := welcome.UsualVault(u.app.Preferences())
	isDemo := u.session != nil && u.session.vault.IsDemo()
	if u.session != nil && !isDemo {
		path = u.session.vault.Station.Path()
	}
	u.leave("Lock the vault, to check it", isDemo, func() {
		u.lock("")
		welcome.AskToCheck(u.welcomeNeeds(), path, u.welcomeIfLocked)
	})
}

func (u *shell) welcomeIfLocked(path, message string) {
	if u.session == nil {
		u.welcomeTo(path, message)
	}
}

const (
	idlePreference     = "idle-minutes"
	defaultIdleMinutes = 10
)

func (u *shell) idleMinutes() int {
	return u.app.Preferences().IntWithFallback(idlePreference, defaultIdleMinutes)
}

func (u *shell) askIdleMinutes() {
	box := u.window.Entry(strconv.Itoa(u.idleMinutes()), "")
	u.window.Ask("Lock when idle", "Save", ui.Items{ui.Item("After minutes", box)}, func() error {
		var n ui.Numbers
		minutes := ui.Number(&n, "the time", box, 1, 240)
		if n.Err != nil {
			return n.Err
		}
		u.app.Preferences().SetInt(idlePreference, minutes)
		return nil
	})
}

// tick comes once a second. The demo has no passphrase, so it never locks.
func (u *shell) tick(now time.Time) {
	s := u.session
	if s == nil {
		return
	}
	idleTooLong := u.window.Idle(now) > time.Duration(u.idleMinutes())*time.Minute
	switch {
	case s.tasks.Working() && !u.dialogs.Asking():
		u.window.Touch()
	case idleTooLong && !s.vault.IsDemo():
		u.lock("The vault locked itself while idle.")
		return
	}
	s.attachment.poll()
}
