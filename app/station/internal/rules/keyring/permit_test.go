package keyring_test

import (
	"testing"

	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

func TestPermitByStatus(t *testing.T) {
	for name, tc := range map[string]struct {
		radio    store.RadioStatus
		key      store.KeyStatus
		override bool
		refusal  string
		logged   int
		notices  int
	}{
		"in service":              {radio: store.InService, key: store.Active},
		"in repair":               {radio: store.InRepair, key: store.Active},
		"lost":                    {radio: store.Lost, key: store.Active, refusal: "lost"},
		"lost, with an override":  {radio: store.Lost, key: store.Active, override: true, refusal: "lost"},
		"retired radio":           {radio: store.RetiredRadio, key: store.Active, refusal: "retired"},
		"retired key":             {radio: store.InService, key: store.Retired, notices: 1},
		"compromised":             {radio: store.InService, key: store.Compromised, refusal: "compromised"},
		"compromised, on purpose": {radio: store.InService, key: store.Compromised, override: true, logged: 1},
		"destroyed":               {radio: store.InService, key: store.Destroyed, override: true, refusal: "destroyed"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.key(patrol).Status = tc.key
			permit, err := w.ring().Permit(keyring.Request{
				Radio:            store.Radio{Ref: 1, Status: tc.radio},
				Keys:             []store.KeyRef{tac, patrol},
				AllowCompromised: tc.override,
			})
			refuses(t, err, tc.refusal)
			same(t, "overrides", len(permit.Overrides), tc.logged)
			same(t, "notices", len(permit.Notices), tc.notices)
		})
	}
}

func TestPermitByKey(t *testing.T) {
	for name, tc := range map[string]struct {
		edit    func(*world)
		refusal string
	}{
		"its own":         {edit: func(w *world) { w.key(patrol).Radio = 1 }},
		"another radio's": {edit: func(w *world) { w.key(patrol).Radio = 2 }, refusal: "another radio's"},
		"not in a vault":  {edit: func(w *world) { w.keys = nil }, refusal: "not found"},
		"its own from before a reset": {refusal: "retired", edit: func(w *world) {
			w.key(patrol).Radio = 1
			w.ring().RetireOwn(1)
		}},
		"compromised bytes under a new name": {refusal: "compromised", edit: func(w *world) {
			w.end(fire, store.Compromised)
			w.end(fire, store.Destroyed)
			w.key(patrol).Tag = w.key(fire).Tag
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			tc.edit(w)
			_, err := w.ring().Permit(keyring.Request{Radio: w.planned("alpha").Radio, Keys: []store.KeyRef{patrol}})
			refuses(t, err, tc.refusal)
		})
	}
}

func TestGoneRadioGetsNoSeedOrPassword(t *testing.T) {
	for _, status := range []store.RadioStatus{store.Lost, store.RetiredRadio} {
		_, err := newWorld(t).ring().Permit(keyring.Request{Radio: store.Radio{Status: status}})
		refuses(t, err, string(status))
	}
}

func TestAdmit(t *testing.T) {
	w := newWorld(t)
	w.end(patrol, store.Compromised)
	w.end(patrol, store.Destroyed)
	w.end(tac, store.Destroyed)
	for tag, refusal := range map[store.Tag]string{
		"bytes of Patrol": `compromised key "Patrol"`,
		"bytes of Tac":    "",
		"new bytes":       "",
	} {
		key := newKey("Renamed", 9)
		key.Tag = tag
		refuses(t, keyring.Admit(key, w.ring().Exposed()), refusal)
	}
}

func TestEnd(t *testing.T) {
	for _, tc := range []struct {
		from, to, want store.KeyStatus
		exposed        bool
		refusal        string
	}{
		{from: store.Active, to: store.Retired, want: store.Retired},
		{from: store.Active, to: store.Destroyed, want: store.Destroyed},
		{from: store.Retired, to: store.Compromised, want: store.Compromised, exposed: true},
		{from: store.Destroyed, to: store.Compromised, want: store.Destroyed, exposed: true},
		{from: store.Compromised, to: store.Retired, want: store.Compromised, refusal: "cannot go back"},
		{from: store.Retired, to: store.Active, want: store.Retired, refusal: "can be retired"},
	} {
		t.Run(string(tc.from+" to "+tc.to), func(t *testing.T) {
			w := newWorld(t)
			w.key(patrol).Status = tc.from
			w.key(fire).Tag = w.key(patrol).Tag
			_, err := w.ring().End([]store.KeyRef{patrol}, tc.to, w.allocator())
			refuses(t, err, tc.refusal)
			same(t, "status", w.key(patrol).Status, tc.want)
			same(t, "exposed", w.key(patrol).Exposed, tc.exposed)
			same(t, "the same bytes are exposed", w.key(fire).Exposed, tc.exposed)
			same(t, "another key", w.key(tac).Status, store.Active)
		})
	}
}
