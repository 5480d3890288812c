package drbg_test

import (
	"bytes"
	"strings"
	"testing"

	"keywright/devicefw/drbg"
	. "keywright/internal/testkit"
)

func TestNISTVectors(t *testing.T) {
	var fields [][]byte
	cases := 0
	for line := range strings.Lines(string(Read(t, "vectors/hmac-drbg-sha256.rsp"))) {
		name, value, isField := strings.Cut(line, " =")
		if !isField || name == "COUNT" || strings.HasPrefix(name, "[") {
			continue
		}
		if name != "ReturnedBits" {
			fields = append(fields, Hex(value))
			continue
		}
		d := drbg.New(fields[0], fields[1], fields[2])
		d.Reseed(fields[3], fields[4])
		got := make([]byte, len(Hex(value)))
		d.Generate(got, fields[5])
		d.Generate(got, fields[6])
		if !bytes.Equal(got, Hex(value)) {
			t.Errorf("case %d gave %x", cases, got)
		}
		fields = nil
		cases = cases + 1
	}
	if cases != 240 {
		t.Errorf("ran %d cases, want 240", cases)
	}
}
