package gui

import (
	"os"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	. "keywright/internal/testkit"
)

func TestTheFirstStartLeadsToAKeyedRadio(t *testing.T) {
	d := newDriver(t)
	d.fill("Passphrase", "correct horse", "Again", "correct horse")
	d.tap("Create")
	d.see("1.  Keys", "Bring the keys that you have")
	d.tap("Generate a key…")
	d.fill("Name", "Patrol", "Groups", "Police")
	d.press(fyne.KeyReturn)
	d.see("1 key, in these groups: Police")

	Must(d.station().ImportRoster([]byte("Name,Radio ID\na,101\nb,102\n"), false))(t)
	const firstStart = "First start"
	d.goTo(firstStart)
	d.see("2 radios, and none has a group of keys")
	d.press(fyne.KeyReturn)
	d.see("Give 2 radios a plan")
	d.press(fyne.KeyReturn)
	d.see("2 radios, each with a plan", "Is the fleet already keyed")
	d.tap("No, they have no keys yet")

	radio := StartBenchRadio(t, "--rsi", "101")
	d.press(fyne.KeyReturn)
	d.fill("Port", radio.Address)
	d.press(fyne.KeyReturn)
	d.see("The connection works|", "Adapter|KFDshield")
	d.press(fyne.KeyReturn)
	d.see("The connection works, on " + radio.Address)
	Equal(t, 0, len(radio.State(t).Keys))

	d.press(fyne.KeyReturn)
	d.tap("Allow")
	d.see("a|Keyed", "1 of 2")
	Equal(t, 1, len(radio.State(t).Keys))
	d.stopKeying()
	d.settle()
	d.miss(firstStart)
}

func TestReceivingKeysFromAnotherLoader(t *testing.T) {
	d := vaultDriver(t)
	keys := "Keyset,SLN,Key ID,Algorithm,Key\n" +
		",9,9,DES-OFB,1C587F1C13924FEF\n" +
		",10,10,DES-OFB,B3DAA997D9B3DAA9\n"
	OK(t, os.WriteFile(d.path("sent.csv"), []byte(keys), 0o600))
	loader := StartBenchRadio(t, "--send", d.path("sent.csv"))
	d.choose("Vault", "Receive keys from a key loader…")
	d.fill("Port", loader.Address)
	d.tap("Use")
	d.fill("Groups", "Mutual aid")
	d.tap("Wait for it")
	d.see("The vault has 1 of the 2 keys that were sent", "Refused|10|10 (0x000A)", "Added|9|9 (0x0009)")
	stored := Must(d.station().Keys())(t)
	Equal(t, 1, len(stored))
	Equal(t, []string{"Mutual aid"}, stored[0].Groups)
}

func TestAReceivedKeyAtAUsedCKRIsWarnedOf(t *testing.T) {
	d := vaultDriver(t)
	planPatrol(t, d.station())
	keys := "Keyset,SLN,Key ID,Algorithm,Key\n1,1,9,DES-OFB,1C587F1C13924FEF\n"
	OK(t, os.WriteFile(d.path("sent.csv"), []byte(keys), 0o600))
	loader := StartBenchRadio(t, "--send", d.path("sent.csv"))
	d.choose("Vault", "Receive keys from a key loader…")
	d.fill("Port", loader.Address)
	d.tap("Use", "Wait for it")
	d.see("Read the warnings", `the same SLN as "Patrol", so a radio talks with only one of them`)
}

func TestAuthenticationKeys(t *testing.T) {
	const suid = "A4398.F10.99B584"
	d := rosterDriver(t, "a,S1,101,")
	radio := StartBenchRadio(t, "--dli", "auth", "--suid", strings.ReplaceAll(suid, ".", ""))
	d.goTo("Authentication")
	const load = "Load the radio's key…"
	d.miss(load)
	d.useCable(radio.Address, station.Auto)

	const key = "2B7E151628AED2A6ABF7158809CF4F3C"
	d.tap("More", "Type in an issued key…")
	d.fill("SUID", suid, "Radio", "aa", "Key", key)
	d.see("Check value 7DF76B")
	d.tap("Add")
	d.see(`No radio on the roster has the name or serial number "aa"`)
	d.fill("Radio", "S1")
	d.tap("Add")
	d.see("a|" + suid + "|10073476|7DF76B|Not loaded yet")

	d.tap(load, "Load")
	d.see("took the key for SUID " + suid)
	Equal(t, key, strings.ToUpper(radio.Outcome(t).AuthKeys[strings.ReplaceAll(suid, ".", "")]))
	d.tap("Close")
	d.see("|Not yet")
	d.tap("Export for the auth center…")
	d.fill("Protected by", "Nothing: the file is not encrypted", "Save as", d.path("center.csv"))
	d.tap("Export", "Write")
	d.see("Wrote 1 authentication key")
	exported := Must(d.station().AuthKeys(false))(t)[0].Exported
	Equal(t, false, exported.IsZero())
	d.until("the export to show", func() bool { return !strings.Contains(d.words(), "|Not yet") })
	d.see(ui.When(exported))
	Equal(t, true, strings.Contains(string(Must(os.ReadFile(d.path("center.csv")))(t)), key))

	d.tap("List its SUIDs")
	d.see(suid + "|Yes|Yes|a|7DF76B")
	d.tap("Close", "More", "Erase from the radio…", "Continue", "Erase")
	d.see("The vault has no authentication key yet")
	Equal(t, 0, len(radio.Outcome(t).AuthKeys))
	d.tap("Show past keys too", "Erased", "Forget this SUID…", "Destroy")
	d.see("Forgotten")
}

func TestKeysArePutInGroupsTogether(t *testing.T) {
	d := vaultDriver(t)
	d.addKeys("Key", 21, 3)
	for _, key := range Must(d.station().Keys())(t) {
		Must(d.station().EditKey(key.Name, station.KeyEdit{Groups: new([]string{})}))(t)
	}
	d.goTo("First start")
	d.tap("Put them in groups…")
	d.typeIn("Police")
	d.tap("Key 23", "Save")
	d.see("3 keys, with 1 in no group yet: Key 23")

	d.goTo("Keys")
	d.tap("Select all", "Put in a group…")
	d.typeIn("Fire, police")
	d.tap("Key 21", "Save")
	var groups []string
	for _, key := range Must(d.station().Keys())(t) {
		groups = append(groups, strings.ToLower(strings.Join(slices.Sorted(slices.Values(key.Groups)), "+")))
	}
	Equal(t, []string{"police", "fire+police", "fire+police"}, groups)
}
