package table

import "testing"

func FuzzNumberFormat(f *testing.F) {
	codes := []string{"0000", `"0x"0`, "#,##0.0#", `[$-409]d/m/yy;@`, `[>5]0;[Red]-0;"-"`, `_(* 0_)`, "0 ?/8"}
	for _, code := range codes {
		f.Add(code)
	}
	f.Fuzz(func(t *testing.T, code string) {
		for _, raw := range []string{"0", "7101", "154.4325"} {
			if parseFormat(code).show(raw, epoch1900) == "" {
				t.Errorf("the format %q makes an empty cell of %s", code, raw)
			}
		}
	})
}
