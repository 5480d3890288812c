package radio

import (
	"context"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// service is the action of an operation that changes the radio's status.
func (s *Screen) service(name string, operation func(*station.Station, context.Context, station.Target) error) func() {
	return s.run(name, func(j *task.Job) error {
		j.ThenIdentify()
		return operation(j.Station, j.Ctx, j.Target)
	})
}

func (s *Screen) startFactoryImage() {
	advice := ui.Paragraph("For a board whose firmware is broken, or not yours. " +
		"Switch it off now, and on again once Keywright is waiting.")
	s.Tasks.Form("Start the factory image", "Wait for it", ui.Items{ui.Item("", advice)}, func() (task.Task, error) {
		return s.onRadio("Recovering the radio", func(j *task.Job) error {
			j.ThenIdentify()
			j.Say(ui.Good, "The radio runs its factory image until it restarts. Reset it, or push firmware to it.")
			_, err := j.Recover(j.Ctx, j.Target)
			return err
		}), nil
	})
}

var selfTestFields = []ui.Field[native.TestResult]{
	ui.Col("Test", 1, func(r native.TestResult) string { return ui.Sentence(r.Name) }),
	ui.Col("Result", 2, testResult),
}

func testResult(r native.TestResult) ui.Mark {
	if r.Passed {
		return wording.Status("passed")
	}
	return wording.Status("failed")
}

func (s *Screen) selfTest(j *task.Job) error {
	results, err := j.SelfTest(j.Ctx, j.Target)
	showList(s, j, "Self-test", results, err, selfTestFields)
	return err
}

var errorLogFields = []ui.Field[native.LoggedFault]{
	ui.Col("No.", 0.5, func(f native.LoggedFault) int { return f.Number }),
	ui.Col("Code", 1.3, native.LoggedFault.Display),
	ui.Col("What happened", 3, func(f native.LoggedFault) string { return ui.Sentence(f.Detail) }),
	ui.Col("What to do", 3, whatToDo),
}

func whatToDo(f native.LoggedFault) string {
	return ui.Sentence(wording.Remedies.Reword(f.Remedy(), f.Fault))
}

func (s *Screen) errorLog(j *task.Job) error {
	entries, err := j.ErrorLog(j.Ctx, j.Target)
	showList(s, j, "Error log", entries, err, errorLogFields)
	return err
}

// LogIn asks for one of a Keywright radio's passwords.
func (s *Screen) LogIn() {
	kind := views.PasswordKind()
	typed := s.Window.Masked("empty for the vault's")
	items := ui.Items{ui.Item("Kind", kind), ui.Item("Password", typed)}
	s.Tasks.Form("Log in", "Log in", items, func() (task.Task, error) {
		which := native.Password(kind.Selected)
		value := typed.Secret()
		return s.onRadio("Logging in", func(j *task.Job) error {
			defer value.Wipe()
			j.ThenIdentify()
			return j.Login(j.Ctx, j.Target, which, value)
		}), nil
	})
}

func (s *Screen) setPassword() {
	kind := views.PasswordKind()
	typed := s.Window.Masked("empty to generate one")
	remove := ui.NewCheck("Remove it instead", nil)
	items := ui.Items{ui.Item("Kind", kind), ui.Item("New password", typed), ui.Item("", remove)}
	s.Tasks.Form("Change a password", "Change", items, func() (task.Task, error) {
		which := native.Password(kind.Selected)
		var value p25.Secret
		switch {
		case remove.Checked: // an empty value removes it
		case typed.Text == "":
			value = station.GeneratePassword(which)
		default:
			value = typed.Secret()
		}
		return s.onRadio("Changing the password", func(j *task.Job) error {
			defer value.Wipe()
			j.Say(ui.Good, "Changed the %s password. The radio's page in Fleet can show it.", which)
			j.ThenIdentify()
			return j.SetPassword(j.Ctx, j.Target, which, value)
		}), nil
	})
}

func (s *Screen) configure() {
	fillPortBox, fillPort := ui.LeaveOr(native.FillOpen, native.FillWrappedOnly, native.FillOff)
	tamperBox, tamper := ui.LeaveOr(model.On, model.Off)
	singleKeyBox, singleKey := ui.LeaveOr(model.On, model.Off)
	rekeyBox, rekey := ui.LeaveOr(model.On, model.Off)
	items := ui.Items{
		ui.Item("Fill port", fillPortBox),
		ui.Item("Tamper", tamperBox),
		ui.Item("Single key", singleKeyBox),
		ui.Item("Rekeying", rekeyBox),
	}
	s.Tasks.Form("The radio's security settings", "Change", items, func() (task.Task, error) {
		change := station.ConfigChange{FillPort: fillPort(), Tamper: tamper(), SingleKey: singleKey(), Rekey: rekey()}
		return s.onRadio("Changing the settings", func(j *task.Job) error {
			j.ThenIdentify()
			_, err := j.Configure(j.Ctx, j.Target, change)
			return err
		}), nil
	})
}

func (s *Screen) options() {
	boxes := []*ui.Check{ui.NewCheck(string(native.OptionAES), nil), ui.NewCheck(string(native.OptionDES), nil)}
	for _, box := range boxes {
		box.Checked = true
	}
	items := ui.Items{ui.Item("Options", ui.CheckColumn(boxes, 100))}
	s.Tasks.Form("Licensed options", "Set", items, func() (task.Task, error) {
		options := []native.Option{}
		for _, box := range boxes {
			if box.Checked {
				options = append(options, native.Option(box.Text))
			}
		}
		return s.onRadio("Setting the options", func(j *task.Job) error {
			j.ThenIdentify()
			return j.SetOptions(j.Ctx, j.Target, options)
		}), nil
	})
}
