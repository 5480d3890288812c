package lending_test

import (
	"testing"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/lending"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
	"keywright/store"
)

var noon = time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)

func newKey(ref store.KeyRef, name string, status store.KeyStatus, groups ...string) store.Key {
	key := store.Key{Ref: ref, Status: status}
	key.Name = name
	key.Groups = groups
	key.KeyInfo = p25.KeyInfo{SLN: p25.SLN(ref), KeyID: p25.KeyID(ref), Algorithm: p25.AES256}
	return key
}

// packed is a kit for one Police radio, which still holds a key of Fire.
func packed(t *testing.T) lending.Kit {
	keys := []store.Key{
		newKey(11, "Vice", store.Active, "Vice"),
		newKey(12, "Fire", store.Active, "Fire"),
		newKey(13, "Old patrol", store.Retired, "Police"),
		newKey(14, "Patrol", store.Active, "Police"),
	}
	keys[3].Replaces = 13
	ring := keyring.New(keys, nil)
	held := store.Holding{PlacedKey: keyring.Placed(&keys[1], 1), Evidence: store.Listed}
	radio := store.RadioHistory{Holdings: []store.Holding{held}}
	radio.Radio = store.Radio{Ref: 40, Name: "a", Status: store.InService, RSI: 5001, Identity: "pinned", Seed: "seed"}
	radio.Plan.Groups = []string{"Police"}
	radios := []store.RadioHistory{radio}
	record := store.Kit{ID: "K", Peer: "far", Expires: noon.Add(time.Hour)}
	OK(t, lending.Choose(&record, ring, radios))
	kit := lending.Pack(record, ring, radios, nil)
	kit.ReturnSeed = secret.Random(32).Reveal()
	kit.Keys[2].Bytes = secret.Random(32).Reveal()
	return kit
}

func TestAKitHasTheBytesOfOnlyTheKeysThatItsRadiosNeed(t *testing.T) {
	kit := packed(t)
	isWithheld := map[string]bool{}
	for _, key := range kit.Keys {
		isWithheld[key.Name] = key.IsWithheld()
	}
	Equal(t, map[string]bool{"Fire": true, "Old patrol": true, "Patrol": false}, isWithheld)
	Equal(t, 2, kit.Keys[2].Replaces)
	Equal(t, 1, kit.Radios[0].Holdings[0].Key)
	Equal(t, "", string(kit.Radios[0].Identity)+kit.Radios[0].Seed)
}

func TestAdmit(t *testing.T) {
	fresh := lending.Host{Addresses: []string{"new", "far"}, Now: noon}
	OK(t, lending.Admit(packed(t), fresh))
	for want, change := range map[string]func(*lending.Host){
		"issued to another vault": func(h *lending.Host) { h.Addresses = []string{"third"} },
		"expired on":              func(h *lending.Host) { h.Now = noon.Add(time.Hour) },
		"opened here before":      func(h *lending.Host) { h.Kits = []store.Kit{{ID: "K", State: store.KitReturned}} },
		"still open here":         func(h *lending.Host) { h.Kits = []store.Kit{{ID: "J", State: store.KitOpen}} },
		"name or serial":          func(h *lending.Host) { h.Radios = []store.Radio{{Name: "A"}} },
		"both have RSI 5001":      func(h *lending.Host) { h.Radios = []store.Radio{{Name: "b", RSI: 5001}} },
		"has a key named":         func(h *lending.Host) { h.Keys = []*store.Key{new(newKey(1, "patrol", store.Retired))} },
		"would be loaded too": func(h *lending.Host) {
			h.Keys = []*store.Key{new(newKey(1, "Local", store.Active, "police"))}
		},
	} {
		host := fresh
		change(&host)
		ErrorHas(t, lending.Admit(packed(t), host), want)
	}
}

func TestALentKeyGoesOnlyToItsRadiosUntilItsKitExpires(t *testing.T) {
	kit := packed(t)
	ring := keyring.New([]store.Key{kit.Keys[0].Key, kit.Keys[1].Key, kit.Keys[2].Key}, nil)
	permit := func(radio store.RadioRef, key store.KeyRef, now time.Time) error {
		request := keyring.Request{Radio: store.Radio{Ref: radio}, Keys: []store.KeyRef{key}, Now: now}
		_, err := ring.Permit(request)
		return err
	}
	OK(t, permit(1, 3, noon))
	ErrorHas(t, permit(2, 3, noon), "did not bring")
	ErrorHas(t, permit(1, 1, noon), "did not bring")
	ErrorHas(t, permit(1, 3, kit.Expires), "expired")
}
