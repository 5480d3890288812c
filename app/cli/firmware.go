package cli

import (
	"cmp"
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
	verify := a.packageCommand("verify PKG", "Check a package against this fleet's seed", func(s *station.Station, p *firmware.Package, name string) error {
		if err := s.VerifyFirmware(p); err != nil {
			return inFile(name, err)
		}
		return a.showPackage(p, "The package is whole, and signed for this fleet.")
	})
	add := a.packageCommand("add PKG", "Verify a package, and keep it in the vault's library", func(s *station.Station, p *firmware.Package, name string) error {
		return a.done(inFile(name, s.AddFirmware(p)), "Added firmware %s.", p.Manifest.Version)
	})
	remove := a.packageCommand("remove PKG", "Take a package out of the library", func(s *station.Station, p *firmware.Package, _ string) error {
		return a.done(s.RemoveFirmware(a.officer(), p), "Removed firmware %s.", p.Manifest.Version)
	})
	inspect := a.command("inspect PKG", "Show a package's manifest, without verifying it", func(args []string) error {
		p, err := a.openPackage(args[0], nil)
		if err != nil {
			return err
		}
		return a.showPackage(p, "Not verified; `kwctl firmware verify` does that.")
	})
	list := a.vaultCommand("list", "List the library", func(s *station.Station, _ []string) error {
		library, err := s.Library()
		return showTable(&a.console, library, err, "VERSION|PROFILE|COUNTER|PACKAGE", func(p store.PackageInfo) []any {
			return []any{p.Version, p.Profile, p.Counter, p.Hash[:16]}
		})
	})
	newSeed := a.vaultCommand("new-seed", "Replace the fleet's firmware seed, as after a loss", func(s *station.Station, _ []string) error {
		return a.done(s.ReplaceSeed(a.officer()), "Replaced the seed, and signed the library again. Radios get it at their next sync.")
	})
	c := group("firmware", "Sign, verify and push firmware", a.sign(), verify, inspect, a.push(), list, add, remove, newSeed)
	c.Long = c.Short + ".\n\nA PKG is a file, or from the library vault:VERSION, vault:VERSION/PROFILE or vault:HASH."
	return c
}

func (a *app) openPackage(source string, s *station.Station) (_ *firmware.Package, err error) {
	if name, inVault := strings.CutPrefix(source, "vault:"); inVault {
		if s == nil {
			if s, err = a.unlock(); err != nil {
				return nil, err
			}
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

func (a *app) packageCommand(use, short string, run func(*station.Station, *firmware.Package, string) error) *cobra.Command {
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
		a.fields("Version", m.Version, "Product", m.Product, "Profile", m.Profile, "Security counter", m.Counter, "Package", p.Signed.Hash())
		for _, e := range m.Elements {
			a.fields("Element "+string(e.Kind), fmt.Sprintf("%d bytes, SHA-256 %s", e.Size, e.Hash))
		}
		a.say("%s", verdict)
	})
}

func (a *app) sign() *cobra.Command {
	release := firmware.Release{Profile: profile.Standard}
	var out, dsp string
	c := a.vaultCommand("sign IMAGE", "Make a package of a control image, and keep it in the library", func(s *station.Station, args []string) (err error) {
		if store.SameFile(out, args[0]) {
			return usage("the package would replace its own image; choose another --out")
		}
		if release.Control, err = files.Read(args[0], firmware.MaxSize); err == nil && dsp != "" {
			release.DSP, err = files.Read(dsp, firmware.MaxSize)
		}
		if err = cmp.Or(err, a.checkOutput(out, false)); err != nil {
			return err
		}
		p, err := s.SignFirmware(release)
		if err == nil {
			err = files.Write(out, p.Append(nil))
		}
		if err != nil {
			return err
		}
		return a.showPackage(p, "Wrote "+out+".")
	})
	versionFlag.flag(c, &release.Version, "version", "the firmware's version")
	c.Flags().StringVar(&out, "out", "", "the package `FILE` to write")
	c.Flags().StringVar(&dsp, "dsp", "", "a DSP `IMAGE` to include")
	profileFlag.flag(c, &release.Profile, "profile", "the kind of radio that it is for")
	number[firmware.Counter](1, 1<<53-1).flag(c, &release.Counter, "counter", "the security counter (default: from the version, 1.2.3 being 1002003)")
	return require(c, "version", "out")
}

func (a *app) push() *cobra.Command {
	return a.radioCommand("push PKG", "Install a package, and wait for its trial boot", func(s *station.Station, t station.Target, args []string) error {
		p, err := a.openPackage(args[0], s)
		if err != nil {
			return err
		}
		pushed, err := s.PushFirmware(a.ctx, t, p)
		if err != nil {
			return err
		}
		if pushed.Resumed > 0 {
			a.warn("note: resumed from block %d", pushed.Resumed)
		}
		return a.show(pushed, func() { a.say("Radio %q runs firmware %s.", pushed.Radio, pushed.Version) })
	})
}
