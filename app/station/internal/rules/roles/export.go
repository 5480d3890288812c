package roles

import (
	"fmt"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// Route is a way for keys to go out of the vault.
type Route int

// The routes. Those to a radio are by cable, over the air, or in a stored rekey.
const (
	ToRadio Route = iota
	// ToBorrowedRadio is to one whose record came in another vault's kit.
	ToBorrowedRadio
	ToKeyLoader
	InFile
	InKit
)

// RouteTo is the route to a radio.
func RouteTo(radio store.RadioRef, kits []store.Kit) Route {
	for _, kit := range kits {
		if keyring.IsBorrowed(kit) && keyring.IsPending(kit, radio) {
			return ToBorrowedRadio
		}
	}
	return ToRadio
}

// ToSend is the one rule that says whether keys are leaving the vault's
// control. It returns ExportKeys if they are, and an error if they may not.
//
// A key stays in its control only in a radio on its own roster. Whoever issued
// a kit may know the KEKs of that kit's radios, so those get no key of ours.
func ToSend(keys []store.Key, route Route) (Right, error) {
	for _, key := range keys {
		if err := mayTake(key, route); err != nil {
			return "", err
		}
	}
	if route == ToRadio || route == ToBorrowedRadio {
		return KeyRadios, nil
	}
	return ExportKeys, nil
}

func mayTake(key store.Key, route Route) error {
	isOurs := key.Loan == nil
	switch {
	case route == ToBorrowedRadio && isOurs:
		return fmt.Errorf("key %q is this vault's own, and goes to no radio that came in another's kit; "+
			"transfer it to that vault, and have it issue another kit", key.Label())
	case route == ToRadio || route == ToBorrowedRadio:
		return nil
	case route != InKit && (key.Status != store.Active || key.Radio != 0):
		return fmt.Errorf("key %q is not active, or is one radio's own, and stays in this vault", key.Label())
	}
	return keyring.MayChange(key)
}

// ToLoad is the right that it takes to give a radio keys, by any route.
func ToLoad(allowCompromised bool) Right {
	if allowCompromised {
		return ManageKeys
	}
	return KeyRadios
}

// ToTrustSigner is the right that it takes to open a kit from a new signer, in a vault that has some keys.
func ToTrustSigner(keys []*store.Key) Right {
	for _, key := range keys {
		if key.Loan == nil && key.Status != store.Destroyed {
			return TrustSigner
		}
	}
	return KeyRadios
}
