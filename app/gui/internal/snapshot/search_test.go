package snapshot

import (
	"strings"
	"testing"

	"keywright/app/station"
	"keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

func TestOneSearchFindsRadiosAndKeys(t *testing.T) {
	var r Records
	addKey := func(name string, sln p25.SLN, id p25.KeyID) {
		var key store.Key
		key.Name, key.SLN, key.KeyID, key.Algorithm = name, sln, id, p25.AES256
		r.Keys = append(r.Keys, key)
	}
	addRadio := func(name string, id p25.UnitID, serial native.Serial) {
		radio := store.Radio{Name: name, Serial: serial, Unit: native.Unit{ID: id}}
		r.Radios = append(r.Radios, Radio{Radio: radio, words: station.SearchText(radio)})
	}
	addKey("Patrol", 17, 0x1A11)
	addKey("Tac 17", 2, 0x10)
	addKey("Fire", 170, 10)
	addRadio("Engine 170", 7001, "481CAB0017")
	addRadio("Engine 17", 7002, "481CAB0002")
	addRadio("Spare", 6673, "")
	addRadio("Muñoz", 1, "")
	for _, holder := range []string{"Station 1", "Station 10"} {
		radio := store.Radio{Name: "of-" + holder[8:], Holder: holder}
		r.Radios = append(r.Radios, Radio{Radio: radio, words: station.SearchText(radio)})
	}

	for typed, want := range map[string]string{
		"CKR 17":        "Patrol",
		"sln17":         "Patrol",
		"1A11":          "Patrol",
		"0x1a11":        "Spare Patrol",
		"key id 6673":   "Patrol",
		"Radio ID 6673": "Spare",
		"0010":          "Tac 17 Fire",
		"0x10":          "Tac 17",
		" engine 17 ":   "Engine 17 Engine 170",
		"481cab0002":    "Engine 17",
		"7002":          "Engine 17",
		"patr":          "Patrol",
		"munoz":         "Muñoz",
		"MUÑ":           "Muñoz",
		"station 1":     "of-1",
		`"Station 1"`:   "of-1",
		"tion 1":        "of-1 of-10",
		"CKR 99":        "",
	} {
		q := ParseQuery(typed)
		var names []string
		radios, _ := Find(r.Radios, q.Radio)
		for _, radio := range radios {
			names = append(names, radio.Name)
		}
		keys, _ := Find(r.Keys, q.Key)
		for _, key := range keys {
			names = append(names, key.Name)
		}
		testkit.Equal(t, typed+": "+want, typed+": "+strings.Join(names, " "))
	}
}
