package kitfile_test

import (
	"bytes"
	"slices"
	"testing"

	"keywright/app/station/internal/kitfile"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
)

var seed = secret.New(bytes.Repeat([]byte{7}, 32))

func TestEveryChangedOrMissingByteIsRefused(t *testing.T) {
	file := Must(kitfile.Write(kitfile.Kit, "the body", seed))(t)
	body, signer, err := kitfile.Read[string](kitfile.Kit, file)
	OK(t, err)
	Equal(t, "the body", body)
	Equal(t, kitfile.Public(seed), signer)
	for i := range file {
		changed := slices.Clone(file)
		changed[i] ^= 1
		for _, damaged := range [][]byte{changed, file[:i]} {
			if _, _, err := kitfile.Read[string](kitfile.Kit, damaged); err == nil {
				t.Errorf("damage at byte %d passes", i)
			}
		}
	}
}

func TestAKitCannotPassForAReturn(t *testing.T) {
	file := Must(kitfile.Write(kitfile.Kit, "the body", seed))(t)
	_, _, err := kitfile.Read[string](kitfile.Return, file)
	ErrorHas(t, err, "it is a kit")
	_, _, err = kitfile.Read[string](kitfile.Return, bytes.Replace(file, []byte(kitfile.Kit), []byte(kitfile.Return), 1))
	ErrorHas(t, err, "changed after it was signed")
}
