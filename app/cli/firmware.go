package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/files"
	"keywright/personality/profile"
	"keywright/store"
)

func (a *app) firmwareCommands() *cobra.Command {
	c := group("firmware", "Sign, verify and push firmware",
		a.sign(), a.verifyPackage(), a.inspectPackage(), a.push(), a.rollBack(),
		a.listPackages(), a.addPackage(), a.removePackage(), a.newSeed(), a.listRadioFirmware(), a.updateCables(),
	)
	c.Long = c.Short + ".\n\nA PKG is a file, or from the library vault:VERSION, vault:VERSION/PROFILE or vault:HASH."
	return c
}

// openPackage takes a nil station for a vault that is not unlocked yet.
func (a *app) openPackage(source string, s *station.Station) (_ *firmware.Package, err error) {
	if name, inVault := strings.CutPrefix(source, "vault:"); inVault {
		if s == nil {
			s, err = a.unlock()
		}
		if err != nil {
			return nil, err
		}
		version, kind, _ := strings.Cut(name, "/")
		return s.Firmware(version, profile.Name(kind))
	}
	data, err := files.Read(source, firmware.MaxPackageSize)
	if err != nil {
		return nil, err
	}
	p, err := firmware.Parse(data)
	return p, inFile(source, station.ExplainFile(data, station.FirmwarePackage, err))
}

type packageRun func(s *station.Station, p *firmware.Package, source string) error

func (a *app) packageCommand(use, short string, run packageRun) *cobra.Command {
	return a.vaultCommand(use, short, func(s *station.Station, args []string) error {
		p, err := a.openPackage(args[0], s)
		if err != nil {
			return err
		}
		return run(s, p, args[0])
	})
}

func (a *app) showPackage(p *firmware.Package, verdict string) error {
	m := p.Manifest
	return a.show(store.PackageInfo{Hash: p.Signed.Hash(), Manifest: m}, func() {
		a.field("Version", m.Version)
		a.field("Product", m.Product)
		a.field("Profile", m.Profile)
		a.field("Security counter", m.Counter)
		a.field("Package", p.Signed.Hash())
		for _, e := range m.Elements {
			a.field("Element "+string(e.Kind), fmt.Sprintf("%d bytes, SHA-256 %s", e.Size, e.Hash))
		}
		a.say("%s", verdict)
	})
}

func (a *app) verifyPackage() *cobra.Command {
	run := func(s *station.Station, p *firmware.Package, source string) error {
		if err := s.VerifyFirmware(p); err != nil {
			return inFile(source, err)
		}
		return a.showPackage(p, "The package is intact, and signed for this fleet.")
	}
	return a.packageCommand("verify PKG", "Check a package against this fleet's firmware signing key", run)
}

func (a *app) inspectPackage() *cobra.Command {
	run := func(args []string) error {
		p, err := a.openPackage(args[0], nil)
		if err != nil {
			return err
		}
		return a.showPackage(p, "Not verified; `kwctl firmware verify` does that.")
	}
	return a.command("inspect PKG", "Show a package's manifest, without verifying it", run)
}

func (a *app) addPackage() *cobra.Command {
	run := func(s *station.Station, p *firmware.Package, source string) error {
		return a.done(inFile(source, s.AddFirmware(p)), "Added firmware %s.", p.Manifest.Version)
	}
	return a.packageCommand("add PKG", "Verify a package, and keep it in the vault's library", run)
}

func (a *app) removePackage() *cobra.Command {
	run := func(s *station.Station, p *firmware.Package, _ string) error {
		return a.done(s.RemoveFirmware(a.officer(), p), "Removed firmware %s.", p.Manifest.Version)
	}
	return a.packageCommand("remove PKG", "Take a package out of the library", run)
}

const packageHeaders = "VERSION|PROFILE|COUNTER|PACKAGE"

func packageRow(p store.PackageInfo) []any {
	return []any{p.Version, p.Profile, p.Counter, p.Hash[:16]}
}

func (a *app) listPackages() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		library, err := s.Library()
		return showTable(&a.console, library, err, packageHeaders, packageRow)
	}
	return a.vaultCommand("list", "List the library", run)
}

func (a *app) newSeed() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		return a.done(s.ReplaceSeed(a.officer()),
			"Replaced the signing key, and signed the library again. Each radio gets it when it is next keyed.")
	}
	return a.vaultCommand("new-seed", "Replace the fleet's firmware signing key (its seed), as after a loss", run)
}

func readImages(release *firmware.Release, control, dsp string) (err error) {
	release.Control, err = files.Read(control, firmware.MaxSize)
	if err == nil && dsp != "" {
		release.DSP, err = files.Read(dsp, firmware.MaxSize)
	}
	return err
}

func (a *app) sign() *cobra.Command {
	release := firmware.Release{Profile: profile.Standard}
	var out, dsp string
	run := func(s *station.Station, args []string) error {
		if store.SameFile(out, args[0]) || dsp != "" && store.SameFile(out, dsp) {
			return usage("the package would replace its own image; choose another --out")
		}
		if err := readImages(&release, args[0], dsp); err != nil {
			return err
		}
		if err := a.checkOutput(out, false); err != nil {
			return err
		}
		p, err := s.SignRelease(a.officer(), release)
		if err != nil {
			return err
		}
		if err := files.Write(out, p.Append(nil)); err != nil {
			return err
		}
		return a.showPackage(p, "Wrote "+out+".")
	}
	c := a.vaultCommand("sign IMAGE", "Make a package of a control image, and keep it in the library", run)
	versionFlag.flag(c, &release.Version, "version", "the firmware's version")
	c.Flags().StringVar(&out, "out", "", "the package `FILE` to write")
	c.Flags().StringVar(&dsp, "dsp", "", "a DSP `IMAGE` to include")
	profileFlag.flag(c, &release.Profile, "profile", "the kind of radio that it is for")
	number[firmware.Counter](1, 1<<53-1).flag(c, &release.Counter, "counter",
		"the security counter (default: from the version, 1.2.3 being 1002003)")
	return require(c, "version", "out")
}

func (a *app) showPushed(pushed station.Pushed, err error) error {
	if err != nil {
		return err
	}
	if pushed.Resumed > 0 {
		a.note(fmt.Sprint("resumed from block ", pushed.Resumed))
	}
	return a.showLine(pushed, "Radio %q runs firmware %s.", pushed.Radio, pushed.Version)
}

func (a *app) push() *cobra.Command {
	run := func(s *station.Station, t station.Target, args []string) error {
		p, err := a.openPackage(args[0], s)
		if err != nil {
			return err
		}
		return a.showPushed(s.PushFirmware(a.ctx, t, p))
	}
	return a.radioCommand("push PKG", "Install a package, and wait for its trial boot", run)
}

func (a *app) rollBack() *cobra.Command {
	var to string
	run := func(s *station.Station, t station.Target, _ []string) (err error) {
		var p *firmware.Package
		if to != "" {
			p, err = a.openPackage(to, s)
		}
		if err != nil {
			return err
		}
		return a.showPushed(s.RollBackFirmware(a.ctx, t, p))
	}
	c := a.radioCommand("rollback", "Go back to a radio's last good firmware, and keep its keys", run)
	c.Flags().StringVar(&to, "to", "", "install this `PKG` instead, whatever the radio's security counter")
	return c
}
