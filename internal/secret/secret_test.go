package secret_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"keywright/internal/secret"
)

func TestNeverPrinted(t *testing.T) {
	s := secret.FromString("hunter2")
	holder := struct {
		Shown  secret.Bytes
		hidden secret.Bytes
	}{Shown: s, hidden: s}
	var out bytes.Buffer
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%X", "%d"} {
		if got := fmt.Sprintf(verb, s); got != "[secret]" {
			t.Errorf("%s printed %s", verb, got)
		}
		fmt.Fprintf(&out, verb+verb, holder, &holder)
	}
	if err := json.NewEncoder(&out).Encode(holder); err != nil {
		t.Fatal(err)
	}
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "secret", s, "holder", holder)
	for _, leak := range []string{"hunter2", "68756e", "68756E", "104 117", "0x68, 0x75", "aHVudGVy"} {
		if strings.Contains(out.String(), leak) {
			t.Errorf("found %q in %s", leak, &out)
		}
	}
}

func TestWipeClearsCopiesButNotClones(t *testing.T) {
	s := secret.FromString("abc")
	copied := s
	cloned := s.Clone()
	s.Wipe()
	if !bytes.Equal(copied.Reveal(), []byte{0, 0, 0}) || string(cloned.Reveal()) != "abc" {
		t.Errorf("copy %q, clone %q", copied.Reveal(), cloned.Reveal())
	}
}
