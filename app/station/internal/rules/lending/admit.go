package lending

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/store"
)

// Host is the vault that is to open a kit.
type Host struct {
	Addresses []string
	Kits      []store.Kit
	Keys      []*store.Key
	Radios    []store.Radio
	Now       time.Time
}

// Admit refuses a kit that is not for this vault now, or would mix with what it has.
func Admit(kit Kit, host Host) error {
	if !slices.Contains(host.Addresses, kit.To) {
		return fmt.Errorf("kit %s was issued to another vault, and passed on; %w", kit.ID, remedy.TransferToThisOne)
	}
	for _, other := range host.Kits {
		if other.ID == kit.ID {
			return fmt.Errorf("kit %s was opened here before, and is %s; ask for a new one", kit.ID, other.State)
		}
	}
	for _, other := range host.Kits {
		if other.State == store.KitOpen {
			return fmt.Errorf("kit %s is still open here; %w", other.ID, remedy.ReturnKit)
		}
	}
	if !host.Now.Before(kit.Expires) {
		return fmt.Errorf("kit %s expired on %s; ask for a new one, or if this laptop's clock is or was ahead, "+
			"correct it and open the kit in a new vault",
			kit.ID, kit.Expires.Local().Format(time.DateOnly))
	}
	if err := kit.check(); err != nil {
		return fmt.Errorf("kit %s is not sound: %w", kit.ID, err)
	}
	if err := kit.checkRoom(host); err != nil {
		return fmt.Errorf("kit %s was not opened: %w; change that here, or open it in a new vault", kit.ID, err)
	}
	return nil
}

var errPlaces = errors.New("its keys or radios are out of order")

func (k Kit) check() error {
	if len(k.ReturnSeed) != ed25519.SeedSize {
		return errors.New("it has nothing to sign its return with")
	}
	for i, key := range k.Keys {
		if key.Ref != store.KeyRef(i+1) || key.Replaces >= key.Ref || key.Loan == nil || key.Loan.Kit != k.ID {
			return errPlaces
		}
		if key.IsWithheld() {
			continue
		}
		key.Material = secret.New(key.Bytes)
		if _, err := key.Check(); err != nil {
			return err
		}
	}
	for i, r := range k.Radios {
		if r.Ref != store.RadioRef(i+1) {
			return errPlaces
		}
		if err := roster.Check(r.Radio); err != nil {
			return err
		}
	}
	return nil
}

func (k Kit) checkRoom(host Host) error {
	radios := slices.Clone(host.Radios)
	for _, r := range k.Radios {
		if err := checkRoomForRadio(r.Radio, host); err != nil {
			return err
		}
		radios = append(radios, r.Radio)
	}
	for _, key := range k.Keys {
		if err := checkRoomForKey(key.Key, host); err != nil {
			return err
		}
	}
	return roster.CheckAddresses(radios)
}

func checkRoomForRadio(r store.Radio, host Host) error {
	for _, own := range host.Radios {
		if strings.EqualFold(own.Name, r.Name) || r.Serial != "" && own.Serial == r.Serial {
			return fmt.Errorf("this vault's radio %q has the name or serial number of its radio %q", own.Name, r.Name)
		}
	}
	for _, own := range host.Keys {
		if keyring.IsShared(*own) && keyring.InGroups(*own, r.Plan.Groups) {
			return fmt.Errorf("this vault's key %q is in a group of its radio %q, and would be loaded too", own.Name, r.Name)
		}
	}
	return nil
}

func checkRoomForKey(key store.Key, host Host) error {
	for _, own := range host.Keys {
		if strings.EqualFold(own.Name, key.Name) {
			return fmt.Errorf("this vault has a key named %q too", own.Name)
		}
	}
	for _, own := range host.Radios {
		if keyring.IsShared(key) && keyring.InGroups(key, own.Plan.Groups) {
			return fmt.Errorf("its key %q is in a group of this vault's radio %q", key.Name, own.Name)
		}
	}
	return nil
}

// IsTrusted reports whether a signer made the last kit that was opened here.
// An earlier one may have been replaced because an officer left.
func IsTrusted(signer []byte, kits []store.Kit) bool {
	for _, kit := range slices.Backward(kits) {
		if keyring.IsBorrowed(kit) {
			return slices.Equal(kit.Signer, signer)
		}
	}
	return false
}
