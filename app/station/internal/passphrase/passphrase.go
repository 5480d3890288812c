// Package passphrase judges officers' passphrases, and makes and reads the
// recovery sheet's code.
package passphrase

import (
	"bytes"
	"encoding/base32"
	"fmt"
	"slices"
	"unicode"

	"github.com/trustelem/zxcvbn"

	"keywright/internal/secret"
	"keywright/serialproto/p25"
)

// IsWeak wants zxcvbn's best score, ten billion guesses, since whoever has the
// vault's file can guess at leisure. names are words that they would try first.
func IsWeak(passphrase p25.Secret, names ...string) bool {
	const bestScore = 4
	const enough = 64 // zxcvbn's time grows steeply with length
	start := bytes.Runes(passphrase.Reveal())
	defer clear(start)
	known := append([]string{"keywright", "vault", "radio", "motorola", "harris"}, names...)
	return zxcvbn.PasswordStrength(string(start[:min(len(start), enough)]), known).Score < bestScore
}

// Crockford's alphabet has no two letters that look alike.
const (
	alphabet    = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	codeBytes   = 20
	codeLength  = 32
	groupLength = 4
)

// NewCode returns 160 random bits, as ReadCode would.
func NewCode() p25.Secret {
	random := secret.Random(codeBytes)
	defer random.Wipe()
	return secret.New(base32.NewEncoding(alphabet).AppendEncode(nil, random.Reveal()))
}

// Spell sets a code out in groups, to be printed.
func Spell(code p25.Secret) p25.Secret {
	return secret.New(bytes.Join(slices.Collect(slices.Chunk(code.Reveal(), groupLength)), []byte("-")))
}

var lookalikes = map[rune]rune{'O': '0', 'I': '1', 'L': '1'}

// ReadCode forgives case, spaces, dashes and letters that look like digits.
func ReadCode(typed p25.Secret) (p25.Secret, error) {
	code := secret.New(bytes.Map(func(r rune) rune {
		r = unicode.ToUpper(r)
		if unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) {
			return -1
		}
		if digit, ok := lookalikes[r]; ok {
			return digit
		}
		return r
	}, typed.Reveal()))
	if code.Len() != codeLength {
		defer code.Wipe()
		return p25.Secret{}, fmt.Errorf("a recovery code has %d letters and digits, and that has %d; check it",
			codeLength, code.Len())
	}
	return code, nil
}
