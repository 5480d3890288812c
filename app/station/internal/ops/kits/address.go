package kits

import (
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
)

// Address is Recipient, with the fingerprint of the kits that this vault now issues. The two change together.
func Address(env base.Env) (recipient, fingerprint string, err error) {
	addresses, err := env.Addresses()
	if err != nil {
		return "", "", err
	}
	defer addresses.Wipe()
	public, err := addresses.Public()
	if err != nil {
		return "", "", err
	}
	seed := signingSeed(addresses)
	defer seed.Wipe()
	return public[0], kitfile.Fingerprint(kitfile.Public(seed)), nil
}
