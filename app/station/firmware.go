package station

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/officer"
	"keywright/devicefw/drbg"
	"keywright/firmware"
	"keywright/internal/secret"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
	"keywright/store"
)

func setNewSeed(tx *store.Tx) error {
	seed := secret.Random(drbg.SeedSize)
	defer seed.Wipe()
	return tx.SetSecret(seedSecret, seed)
}

// seedID names a seed, and tells nothing of it.
func seedID(seed p25.Secret) string {
	return fmt.Sprintf("%x", drbg.DeriveKey(seed, "keywright seed name 1").Reveal()[:4])
}

// seedErased is a radio's Seed once maintenance has erased it.
const seedErased = "erased"

func describePackage(p *firmware.Package) string {
	m := p.Manifest
	return fmt.Sprintf("%s for %s, security counter %d, package %.16s", m.Version, m.Profile, m.Counter, p.Signed.Hash())
}

// SignFirmware makes a package with the fleet's seed, and keeps it in the library.
func (s *Station) SignFirmware(release firmware.Release) (p *firmware.Package, err error) {
	err = s.change("sign firmware", func(tx *store.Tx, entry *store.Entry) error {
		seed, err := fleetSecret(tx, seedSecret)
		if err != nil {
			return err
		}
		defer seed.Wipe()
		if p, err = firmware.Sign(seed, release); err != nil {
			return err
		}
		entry.Detail = describePackage(p)
		return tx.AddPackage(p)
	})
	return p, err
}

// VerifyFirmware checks a package against the fleet's seed.
func (s *Station) VerifyFirmware(p *firmware.Package) error {
	seed, err := s.secret(seedSecret)
	if err != nil {
		return err
	}
	defer seed.Wipe()
	return p.Verify(seed)
}

// AddFirmware verifies a package, and keeps it in the library.
func (s *Station) AddFirmware(p *firmware.Package) error {
	if err := s.VerifyFirmware(p); err != nil {
		return err
	}
	return s.change("add firmware", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = describePackage(p)
		return tx.AddPackage(p)
	})
}

// Library lists the vault's packages, oldest first.
func (s *Station) Library() ([]store.PackageInfo, error) { return view(s, (*store.Tx).Packages) }

// Firmware returns the library's newest package of a version for a profile,
// or that whose hash starts with the given text.
func (s *Station) Firmware(versionOrHash string, kind profile.Name) (*firmware.Package, error) {
	const shortestHash = 8
	return view(s, func(tx *store.Tx) (*firmware.Package, error) {
		library, err := tx.Packages()
		for _, p := range slices.Backward(library) {
			if string(p.Version) == versionOrHash && p.Profile == cmp.Or(kind, profile.Standard) ||
				len(versionOrHash) >= shortestHash && strings.HasPrefix(string(p.Hash), versionOrHash) {
				return tx.Package(p.Hash)
			}
		}
		return nil, cmp.Or(err, fmt.Errorf("firmware %q for the %s profile was %w in the library; see `kwctl firmware list`",
			versionOrHash, cmp.Or(kind, profile.Standard), store.ErrNotFound))
	})
}

// RemoveFirmware takes a package out of the library.
func (s *Station) RemoveFirmware(o Officer, p *firmware.Package) error {
	if err := officer.Confirm(o, "Remove firmware %s from the library", describePackage(p)); err != nil {
		return err
	}
	return s.change("remove firmware", func(tx *store.Tx, entry *store.Entry) error {
		entry.Detail = describePackage(p)
		return tx.RemovePackage(p.Signed.Hash())
	})
}

// ReplaceSeed gives the fleet a new firmware seed, and signs the library
// again. Each radio gets the seed at its next sync or push.
func (s *Station) ReplaceSeed(o Officer) error {
	if err := officer.Confirm(o, "Replace the fleet's firmware seed, so that package files signed until now are refused"); err != nil {
		return err
	}
	return s.change("replace firmware seed", func(tx *store.Tx, entry *store.Entry) error {
		old, oldErr := fleetSecret(tx, seedSecret)
		err := setNewSeed(tx)
		seed, newErr := fleetSecret(tx, seedSecret)
		library, libraryErr := tx.Packages()
		defer old.Wipe()
		defer seed.Wipe()
		if err := cmp.Or(oldErr, err, newErr, libraryErr); err != nil {
			return err
		}
		for _, info := range library {
			p, err := tx.Package(info.Hash)
			if err == nil {
				err = p.Resign(old, seed)
			}
			if err != nil {
				return err
			} else if err := tx.AddPackage(p); err != nil {
				return err
			}
		}
		entry.Detail = fmt.Sprintf("seed %s to %s", seedID(old), seedID(seed))
		return nil
	})
}

// GiveSeed gives a radio the fleet's present firmware seed.
func (s *Station) GiveSeed(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error { return v.giveSeed(ctx, true) })
}

// giveSeed leaves alone a radio that has the seed, or had it erased on
// purpose, unless forced.
func (v *attached) giveSeed(ctx context.Context, force bool) error {
	seed, err := v.s.secret(seedSecret)
	if err != nil {
		return err
	}
	defer seed.Wipe()
	if !force && (v.radio.Seed == seedID(seed) || !v.status.HasSeed) {
		return nil
	}
	return v.perform("give firmware seed", "seed "+seedID(seed), func() error { return v.Client.SetSeed(ctx, seed) }, func(r *record) error {
		r.Seed = seedID(seed)
		return nil
	})
}

// EraseSeed makes a radio refuse all updates, in the maintenance role.
func (s *Station) EraseSeed(ctx context.Context, t Target) error {
	return s.visit(ctx, t, asOwner, func(v *attached) error {
		if err := officer.Confirm(t.Officer, "Erase the firmware seed of %s, so that it refuses updates", v.name()); err != nil {
			return err
		}
		erase := func() error { return cmp.Or(v.Client.EnterMaintenance(ctx), v.Client.EraseSeed(ctx)) }
		return v.perform("erase firmware seed", "", erase, func(r *record) error {
			r.Seed = seedErased
			return nil
		})
	})
}
