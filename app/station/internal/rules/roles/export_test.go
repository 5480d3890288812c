package roles_test

import (
	"testing"

	"keywright/app/station/internal/rules/roles"
	. "keywright/internal/testkit"
	"keywright/store"
)

func TestWhichRoutesAreExports(t *testing.T) {
	const refused, load, export = roles.Right(""), roles.KeyRadios, roles.ExportKeys
	routes := []roles.Route{roles.ToRadio, roles.ToBorrowedRadio, roles.ToKeyLoader, roles.InFile, roles.InKit}
	for name, c := range map[string]struct {
		key  store.Key
		want []roles.Right
	}{
		"ours":          {store.Key{Status: store.Active}, []roles.Right{load, refused, export, export, export}},
		"retired":       {store.Key{Status: store.Retired}, []roles.Right{load, refused, refused, refused, export}},
		"a radio's own": {store.Key{Status: store.Active, Radio: 1}, []roles.Right{load, refused, refused, refused, export}},
		"borrowed": {
			store.Key{Status: store.Active, Loan: &store.Loan{}}, []roles.Right{load, load, refused, refused, refused},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for i, route := range routes {
				right, err := roles.ToSend([]store.Key{c.key}, route)
				Equal(t, c.want[i], right)
				Equal(t, c.want[i] == refused, err != nil)
			}
		})
	}
}
