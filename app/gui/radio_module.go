package gui

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func (s *radioScreen) moduleActions() []action {
	changes := func(label string, icon fyne.Resource, op func(*station.Station, context.Context, station.Target) error) action {
		return s.do(label, icon, func(j *job) error {
			s.andIdentify(j)
			return op(j.Station, j.ctx, j.radio)
		})
	}
	return []action{
		s.do("Self-test", theme.ConfirmIcon(), s.selfTest),
		s.do("Error log", theme.WarningIcon(), s.errorLog),
		changes("Clear the error log…", theme.ContentClearIcon(), (*station.Station).ClearErrorLog),
		{"Log in…", theme.LoginIcon(), s.login},
		{"Change a password…", glyph("lock"), s.setPassword},
		{"Settings…", theme.SettingsIcon(), s.configure},
		{"Licensed options…", theme.DocumentIcon(), s.options},
		changes("Give it the firmware seed", glyph("chip"), (*station.Station).GiveSeed),
		changes("Erase its firmware seed…", theme.ContentRemoveIcon(), (*station.Station).EraseSeed),
		changes("Full zeroize…", theme.DeleteIcon(), (*station.Station).ZeroizeFully),
		changes("Reset to blank…", theme.DeleteIcon(), (*station.Station).Reset),
		{"Start its factory image…", theme.HistoryIcon(), s.recover},
	}
}

func (s *radioScreen) recover() {
	s.form("Start the factory image", "Wait for it", func() (task, error) {
		return onRadio("Recovering the radio", func(j *job) error {
			s.andIdentify(j)
			j.say(good, "The radio runs its factory image until it restarts. Reset it, or push firmware to it.")
			_, err := j.Recover(j.ctx, j.radio)
			return err
		}), nil
	}, item("", paragraph("For a board whose firmware is broken, or not yours. Switch it off now, and on again once Keywright is waiting.")))
}

func (s *radioScreen) selfTest(j *job) error {
	type result = native.TestResult
	results, err := j.SelfTest(j.ctx, j.radio)
	return listing(s, j, "Self-test", results, err, col("Test", 1, func(r result) string { return sentence(r.Name) }),
		col("Result", 2, func(r result) mark { return status(map[bool]string{true: "passed", false: "failed"}[r.Passed]) }))
}

func (s *radioScreen) errorLog(j *job) error {
	type entry = native.LoggedFault
	entries, err := j.ErrorLog(j.ctx, j.radio)
	return listing(s, j, "Error log", entries, err, col("No.", 0.5, func(e entry) int { return e.Number }), col("Code", 1.3, entry.Display),
		col("What happened", 3, func(e entry) string { return sentence(e.Detail) }), col("What to do", 3, func(e entry) string { return sentence(e.Remedy()) }))
}

func passwordKind() *widget.Select {
	return choose("", native.UserPassword, native.ZonePassword, native.ModulePassword)
}

func (s *radioScreen) login() {
	kind, typed := passwordKind(), s.masked("empty for the vault's")
	s.form("Log in", "Log in", func() (task, error) {
		which, value := native.Password(kind.Selected), typed.secret()
		return onRadio("Logging in", func(j *job) error {
			defer value.Wipe()
			s.andIdentify(j)
			return j.Login(j.ctx, j.radio, which, value)
		}), nil
	}, item("Kind", kind), item("Password", typed))
}

func (s *radioScreen) setPassword() {
	kind, typed, remove := passwordKind(), s.masked("empty to generate one"), widget.NewCheck("Remove it instead", nil)
	s.form("Change a password", "Change", func() (task, error) {
		which, value := native.Password(kind.Selected), typed.secret()
		if remove.Checked {
			value = p25.Secret{}
		} else if value.Len() == 0 {
			value = station.GeneratePassword(which)
		}
		return onRadio("Changing the password", func(j *job) error {
			defer value.Wipe()
			j.say(good, "Changed the %s password. The radio's page in Fleet can show it.", which)
			s.andIdentify(j)
			return j.SetPassword(j.ctx, j.radio, which, value)
		}), nil
	}, item("Kind", kind), item("New password", typed), item("", remove))
}

const asItIs = "as it is"

func leaveOr[T ~string](options ...T) (*widget.Select, func() T) {
	s := choose("", append([]T{asItIs}, options...)...)
	return s, func() T { return T(strings.TrimPrefix(s.Selected, asItIs)) }
}

func (s *radioScreen) configure() {
	fill, fillPort := leaveOr(native.FillOpen, native.FillWrappedOnly, native.FillOff)
	tamperBox, tamper := leaveOr(model.On, model.Off)
	singleBox, single := leaveOr(model.On, model.Off)
	rekeyBox, rekeying := leaveOr(model.On, model.Off)
	s.form("The module's settings", "Change", func() (task, error) {
		change := station.ConfigChange{FillPort: fillPort(), Tamper: tamper(), SingleKey: single(), Rekey: rekeying()}
		return onRadio("Changing the settings", func(j *job) error {
			s.andIdentify(j)
			_, err := j.Configure(j.ctx, j.radio, change)
			return err
		}), nil
	}, item("Fill port", fill), item("Tamper", tamperBox), item("Single key", singleBox), item("Rekeying", rekeyBox))
}

func (s *radioScreen) options() {
	boxes := widget.NewCheckGroup([]string{string(native.OptionAES), string(native.OptionDES)}, nil)
	boxes.Selected = slices.Clone(boxes.Options)
	s.form("Licensed options", "Set", func() (task, error) {
		options := []native.Option{}
		for _, name := range boxes.Selected {
			options = append(options, native.Option(name))
		}
		return onRadio("Setting the options", func(j *job) error {
			s.andIdentify(j)
			return j.SetOptions(j.ctx, j.radio, options)
		}), nil
	}, item("It is to have", boxes))
}
