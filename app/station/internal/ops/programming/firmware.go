package programming

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/builds"
	"keywright/firmware"
	"keywright/internal/remedy"
	"keywright/personality/profile"
	"keywright/store"
)

func describePackage(p *firmware.Package) string {
	m := p.Manifest
	return fmt.Sprintf("%s for %s, security counter %d, package %.16s", m.Version, m.Profile, m.Counter,
		p.Signed.Hash())
}

func packageInfo(p *firmware.Package) store.PackageInfo {
	return store.PackageInfo{Hash: p.Signed.Hash(), Manifest: p.Manifest}
}

// SignRelease is SignFirmware for an officer. It warns of an image that no
// board could run, and asks about a version or a counter that looks like a slip.
func SignRelease(env base.Env, o message.Officer, release firmware.Release) (*firmware.Package, error) {
	manifest, err := release.Manifest()
	if err != nil {
		return nil, err
	}
	library, err := Library(env)
	if err != nil {
		return nil, err
	}
	message.TellAll(o, message.Warning, builds.Warnings(release))
	if doubts := builds.Library(library).Doubts(manifest); doubts != nil {
		q := message.Question{Action: fmt.Sprint("Sign this image as firmware ", manifest.Version)}
		q.Kind = message.Programs
		q.Items = message.Items(message.Warning, doubts...)
		if err := message.Ask(o, q); err != nil {
			return nil, err
		}
	}
	return SignFirmware(env, release)
}

// SignFirmware makes a package with the fleet's seed, and keeps it in the library.
func SignFirmware(env base.Env, release firmware.Release) (p *firmware.Package, err error) {
	err = env.Change("sign firmware", func(tx *store.Tx, entry *store.Entry) error {
		seed, err := records.FleetSecret(tx, records.SeedSecret)
		if err != nil {
			return err
		}
		defer seed.Wipe()
		p, err = firmware.Sign(seed, release)
		if err != nil {
			return err
		}
		entry.Detail = describePackage(p)
		return tx.AddPackage(p)
	})
	return p, err
}

// VerifyFirmware checks a package against the fleet's seed.
func VerifyFirmware(env base.Env, p *firmware.Package) error {
	seed, err := env.Secret(records.SeedSecret)
	if err != nil {
		return err
	}
	defer seed.Wipe()
	return p.Verify(seed)
}

// AddFirmware verifies a package, and keeps it in the library.
func AddFirmware(env base.Env, p *firmware.Package) error {
	if err := VerifyFirmware(env, p); err != nil {
		return err
	}
	return env.Change("add firmware", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = describePackage(p)
		return tx.AddPackage(p)
	})
}

// Library lists the vault's packages, oldest first.
func Library(env base.Env) ([]store.PackageInfo, error) {
	return records.View(env.Book, (*store.Tx).Packages)
}

// Firmware returns the library's newest package of a version for a profile,
// or that whose hash starts with the given text.
func Firmware(env base.Env, versionOrHash string, kind profile.Name) (*firmware.Package, error) {
	const shortestHash = 8
	kind = cmp.Or(kind, profile.Standard)
	return records.View(env.Book, func(tx *store.Tx) (*firmware.Package, error) {
		library, err := tx.Packages()
		if err != nil {
			return nil, err
		}
		for _, p := range slices.Backward(library) {
			isThatVersion := string(p.Version) == versionOrHash && p.Profile == kind
			isThatHash := len(versionOrHash) >= shortestHash && strings.HasPrefix(string(p.Hash), versionOrHash)
			if isThatVersion || isThatHash {
				return tx.Package(p.Hash)
			}
		}
		return nil, fmt.Errorf("firmware %q for the %s profile was %w in the library; %w",
			versionOrHash, kind, store.ErrNotFound, remedy.ListFirmware)
	})
}

// RemoveFirmware takes a package out of the library.
func RemoveFirmware(env base.Env, o message.Officer, p *firmware.Package) error {
	if err := message.Confirm(o, message.Erases, "Remove firmware %s from the library", describePackage(p)); err != nil {
		return err
	}
	return env.Change("remove firmware", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = describePackage(p)
		return tx.RemovePackage(p.Signed.Hash())
	})
}
