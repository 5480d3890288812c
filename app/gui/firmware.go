package gui

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/files"
	"keywright/personality/profile"
	"keywright/store"
)

type firmwareScreen struct {
	holder
	full     fyne.CanvasObject
	library  *list[store.PackageInfo]
	detail   *fyne.Container
	selected firmware.Hash
}

func newFirmwareScreen(u *ui) *firmwareScreen {
	type info = store.PackageInfo
	s := &firmwareScreen{holder: newHolder(u), detail: container.NewStack()}
	s.library = newList(u, "", col("Version", 1, func(p info) firmware.Version { return p.Version }), col("Profile", 1, func(p info) profile.Name { return p.Profile }),
		col("Security counter", 1.4, func(p info) firmware.Counter { return p.Counter }), col("Radios", 0.8, s.running),
		col("Package", 1.6, func(p info) firmware.Hash { return p.Hash[:16] }))
	s.library.onSelected = s.inspect
	s.full = page("Firmware", container.NewBorder(nil, nil, nil, atLeast(400, 0, card(s.detail)), card(s.library.content)), s.starters()...)
	return s
}

func (s *firmwareScreen) running(p store.PackageInfo) int {
	return len(s.records.radioNames(func(r fleetRadio) bool { return r.audit.Firmware == p.Version && r.Profile == p.Profile }))
}

func (s *firmwareScreen) starters() []fyne.CanvasObject {
	return []fyne.CanvasObject{
		s.button("Replace the seed", theme.MediaReplayIcon(), func() {
			s.run(task{name: "Replacing the firmware seed", work: func(j *job) error { return j.ReplaceSeed(j.officer) }})
		}),
		s.button("Add a package", theme.DownloadIcon(), func() { s.askFile("Add a package", "", s.addData) }),
		primary(s.button("Sign an image", theme.ContentAddIcon(), s.sign)),
	}
}

func (s *firmwareScreen) refresh() {
	if len(s.records.library) == 0 {
		replace(s.body, page("Firmware", empty(glyph("chip"), "No firmware yet",
			"Sign an image with this fleet's seed. A radio installs only what its own fleet has signed.", s.starters()...)))
		return
	}
	replace(s.body, s.full)
	s.library.set(newestFirst(s.records.library)).reselect(func(p store.PackageInfo) bool { return p.Hash == s.selected })
}

// withPackage is a task that needs a package's contents.
func withPackage(name string, info store.PackageInfo, work func(*job, *firmware.Package) error) task {
	return task{name: name, work: func(j *job) error {
		p, err := j.Firmware(string(info.Hash), "")
		if err != nil {
			return err
		}
		return work(j, p)
	}}
}

func (u *ui) push(info store.PackageInfo) task {
	name := "Pushing firmware " + string(info.Version)
	return onRadio(name, withPackage(name, info, func(j *job, p *firmware.Package) error {
		pushed, err := j.PushFirmware(j.ctx, j.radio, p)
		j.say(good, "Radio %s runs firmware %s", pushed.Radio, pushed.Version)
		u.andIdentify(j)
		return err
	}).work)
}

func (s *firmwareScreen) inspect(info store.PackageInfo) {
	s.selected = info.Hash
	facts := []station.Fact{fact("Product", info.Product), fact("Profile", info.Profile), fact("Security counter", info.Counter)}
	for _, e := range info.Elements {
		facts = append(facts, fact(sentence(string(e.Kind))+" image", fmt.Sprint(e.Size, " bytes")), fact("Its SHA-256", e.Hash[:24]+"…"))
	}
	facts = append(facts, fact("A push", "needs the radio attached. The old firmware returns unless the new confirms its trial boot."))
	actions := row(primary(s.button("Push to the radio", theme.UploadIcon(), func() { s.run(s.push(info)) })), s.more("More",
		s.menuItem("Verify", nil, func() {
			s.run(withPackage("Verifying", info, func(j *job, p *firmware.Package) error {
				j.say(good, "Firmware %s is whole, and signed for this fleet", info.Version)
				return j.VerifyFirmware(p)
			}))
		}),
		s.menuItem("Save as a file…", nil, func() { s.export(info) }),
		s.menuItem("Remove…", nil, func() {
			s.run(withPackage("Removing", info, func(j *job, p *firmware.Package) error { return j.RemoveFirmware(j.officer, p) }))
		})))
	replace(s.detail, container.NewBorder(subheading("Firmware "+string(info.Version)), actions, nil, nil, container.NewVScroll(factSheet(facts...))))
}

func (s *firmwareScreen) export(info store.PackageInfo) {
	path, pathItem := s.saveAs(fmt.Sprintf("%s-%s.kwfw", info.Profile, info.Version))
	s.form("Save the package", "Save", func() (task, error) {
		return saving("Saving the package", path, func(j *job) ([]byte, error) {
			p, err := j.Firmware(string(info.Hash), "")
			if err != nil {
				return nil, err
			}
			return p.Append(nil), nil
		}), nil
	}, pathItem)
}

func (s *firmwareScreen) addData(_ string, data []byte) {
	s.run(task{name: "Adding the package", work: func(j *job) error {
		p, err := firmware.Parse(data)
		if err != nil {
			return station.ExplainFile(data, station.FirmwarePackage, err)
		}
		j.then = func() { s.selected = p.Signed.Hash() }
		return j.AddFirmware(p)
	}})
}

func (s *firmwareScreen) sign() {
	image, dsp, version, counter := s.entry("", ""), s.entry("", "optional"), s.entry("", "such as 1.2.0"), s.entry("", "follows the version")
	kind := choose("", profile.Names()...)
	s.form("Sign an image", "Sign", func() (task, error) {
		var n numbers
		release := firmware.Release{
			Version: firmware.Version(version.trimmed()), Profile: profile.Name(kind.Selected), Counter: firmware.Counter(number(&n, "the counter", counter, 0, math.MaxInt32)),
		}
		controlPath, dspPath := image.trimmed(), dsp.trimmed()
		return task{name: "Signing", work: func(j *job) (err error) {
			if release.Control, err = files.Read(controlPath, firmware.MaxSize); err == nil && dspPath != "" {
				release.DSP, err = files.Read(dspPath, firmware.MaxSize)
			}
			if err != nil {
				return err
			}
			p, err := j.SignFirmware(release)
			j.then = func() { s.selected = p.Signed.Hash() }
			return err
		}}, n.err
	}, item("Control image", s.browse(image, false)), item("DSP image", s.browse(dsp, false)), item("Version", version), item("Profile", kind), item("Security counter", counter))
}
