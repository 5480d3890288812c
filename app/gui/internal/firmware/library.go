package firmware

import (
	"fmt"
	"math"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/files"
	"keywright/personality/profile"
	"keywright/store"
)

func contents(j *task.Job, info store.PackageInfo) (*firmware.Package, error) {
	return j.Firmware(string(info.Hash), "")
}

func (s *Screen) verify(info store.PackageInfo) {
	s.Tasks.Run(task.New("Verifying", func(j *task.Job) error {
		p, err := contents(j, info)
		if err != nil {
			return err
		}
		j.Say(ui.Good, "Firmware %s is intact, and signed for this fleet", info.Version)
		return j.VerifyFirmware(p)
	}))
}

func (s *Screen) remove(info store.PackageInfo) {
	s.Tasks.Run(task.New("Removing", func(j *task.Job) error {
		p, err := contents(j, info)
		if err != nil {
			return err
		}
		return j.RemoveFirmware(j.Officer, p)
	}))
}

func (s *Screen) export(info store.PackageInfo) {
	path, pathItem := s.Window.SaveAs(fmt.Sprintf("%s-%s.kwfw", info.Profile, info.Version))
	s.Tasks.Form("Save the package", "Save", ui.Items{pathItem}, func() (task.Task, error) {
		return task.Saving("Saving the package", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			p, err := contents(j, info)
			if err != nil {
				return nil, err
			}
			return p.Append(nil), nil
		}), nil
	})
}

// Add verifies a package's file, and keeps it in the library.
func (s *Screen) Add(_ string, data []byte) {
	s.Tasks.Run(task.New("Adding the package", func(j *task.Job) error {
		p, err := firmware.Parse(data)
		if err != nil {
			return station.ExplainFile(data, station.FirmwarePackage, err)
		}
		j.Then = func() { s.selected = p.Signed.Hash() }
		return j.AddFirmware(p)
	}))
}

func (s *Screen) replaceSeed() {
	s.Tasks.Run(task.New("Replacing the signing key", func(j *task.Job) error { return j.ReplaceSeed(j.Officer) }))
}

func (s *Screen) sign() {
	w := s.Window
	control := w.Entry("", "")
	dsp := w.Entry("", "optional")
	version := w.Entry("", "such as 1.2.0")
	kind := ui.Choose("", profile.Names()...)
	counter := w.Entry("", "follows the version")
	items := ui.Items{
		ui.Item("Control image", w.BrowseToOpen(control)),
		ui.Item("DSP image", w.BrowseToOpen(dsp)),
		ui.Item("Version", version),
		ui.Item("Profile", kind),
		ui.Item("Security counter", counter),
	}
	s.Tasks.Form("Sign an image", "Sign", items, func() (task.Task, error) {
		var n ui.Numbers
		release := firmware.Release{
			Version: firmware.Version(version.Trimmed()),
			Profile: profile.Name(kind.Selected),
			Counter: firmware.Counter(ui.Number(&n, "the counter", counter, 0, math.MaxInt32)),
		}
		return s.signing(release, control.Trimmed(), dsp.Trimmed()), n.Err
	})
}

func (s *Screen) signing(release firmware.Release, controlPath, dspPath string) task.Task {
	return task.New("Signing", func(j *task.Job) (err error) {
		release.Control, err = files.Read(controlPath, firmware.MaxSize)
		if err != nil {
			return err
		}
		if dspPath != "" {
			release.DSP, err = files.Read(dspPath, firmware.MaxSize)
			if err != nil {
				return err
			}
		}
		p, err := j.SignRelease(j.Officer, release)
		j.Then = func() { s.selected = p.Signed.Hash() }
		return err
	})
}
